// Chooses the root providers: those that the docs show, then those that the code cannot do without.
import type { Node } from '@babel/types';
import { nameOf } from '../code/source.js';
import type { ManualAction } from '../recipes/schema.js';
import { escaped, listed } from '../system/text.js';
import { omittedAction, unsettledAction } from './actions.js';
import type { ProviderFunction } from './api.js';
import { identifiersIn } from './code-text.js';
import type { DerivationInput, Findings } from './input.js';
import {
  isForRoot,
  ProviderWriter,
  type ProviderCall,
  type ProviderStep,
} from './provider-call.js';
import { expressionAt, offsetsOf } from './sample-code.js';
import type { Sample } from './samples.js';
import { SettingsFile } from './settings-file.js';
import { annotationOf } from './types.js';

const MAX_CALLS = 10;
const MAX_SAMPLES = 200;
const MAX_ADDED = 5;
const MAX_SPARES = 2;
const ROOT_CONTEXT =
  /bootstrapApplication|ApplicationConfig|appConfig|app\.config|AppModule|app\.module|main\.ts|@NgModule/i;
const NOT_FOR_ROOT = /Child|Feature|Server|Test|Mock|Noop|Ssr/;

/** A class that the trial uses. Only a main one is certain enough to get a provider of its own. */
export interface Subject {
  name: string;
  isMain: boolean;
  /** The NgModule through which a template imports it. */
  importedAs?: string;
}

/** Functions come before NgModules, and short names before long ones. */
function rootProviders({ api }: DerivationInput): ProviderFunction[] {
  return api.providers
    .filter(({ callee }) => !NOT_FOR_ROOT.test(callee))
    .sort(
      (a, b) => Number(isForRoot(a)) - Number(isForRoot(b)) || a.callee.length - b.callee.length,
    );
}

/** The calls in a sample, in order. One among another's arguments is part of that one. */
function callsIn(sample: Sample, providers: readonly ProviderFunction[]): ProviderCall[] {
  const { code, source } = sample;
  const found = providers
    .flatMap((provider) => {
      const { callee } = provider;
      const at = offsetsOf(callee, code).find((offset) => code[offset + callee.length] === '(');
      return at === undefined ? [] : { provider, at };
    })
    .sort((a, b) => a.at - b.at)
    .slice(0, MAX_CALLS);
  let end = 0;
  return found.flatMap(({ provider, at }) => {
    if (at < end) return [];
    const node = expressionAt(code, at);
    end = at + (node?.end ?? 0);
    return { provider, call: node?.type === 'CallExpression' ? node : undefined, sample, source };
  });
}

/** The calls of the best setup sample: for the root rather than a component, with functions rather than modules. */
function callsInDocs(input: DerivationInput): ProviderCall[] {
  const providers = rootProviders(input);
  const [best] = input.samples
    .filter(({ isOptional, isReference }) => !isOptional && !isReference)
    .slice(0, MAX_SAMPLES)
    .flatMap((sample) => {
      const calls = callsIn(sample, providers);
      const functions = calls.filter(({ provider }) => !isForRoot(provider));
      const isInComponent = sample.code.includes('@Component') && !ROOT_CONTEXT.test(sample.code);
      const rank = Number(isInComponent) * 2 + Number(functions.length === 0);
      return calls.length > 0 ? { calls: functions.length > 0 ? functions : calls, rank } : [];
    })
    .sort((a, b) => a.rank - b.rank);
  return best?.calls ?? [];
}

/** A provider that the setup section does not show. Any call in the docs may supply its arguments. */
function callOf(provider: ProviderFunction, input: DerivationInput, source: string): ProviderCall {
  const samples = provider.parameters.some(({ isRequired }) => isRequired) ? input.samples : [];
  for (const sample of samples.slice(0, MAX_SAMPLES)) {
    const [found] = callsIn(sample, [provider]);
    if (found?.call) return found;
  }
  return { provider, source };
}

/** The docs' `{ provide: TOKEN, useValue: ... }`. */
function literalInDocs(token: string, { samples }: DerivationInput): [Node, Sample] | undefined {
  for (const sample of samples.slice(0, MAX_SAMPLES)) {
    const at = sample.code.indexOf(`provide: ${token}`);
    const node = at < 0 ? undefined : expressionAt(sample.code, sample.code.lastIndexOf('{', at));
    const value =
      node?.type === 'ObjectExpression' &&
      node.properties.find(
        (own) => own.type === 'ObjectProperty' && nameOf(own.key) === 'useValue',
      );
    if (value && value.type === 'ObjectProperty') return [value.value, sample];
  }
  return undefined;
}

class ProviderPlan {
  readonly calls: ProviderCall[];
  /** Providers that are no call: an NgModule, a class or a token's value. */
  readonly others: ProviderStep[] = [];
  private readonly provided = new Set<string>();

  constructor(
    private readonly input: DerivationInput,
    private readonly settings: SettingsFile,
  ) {
    this.calls = callsInDocs(input);
    for (const call of this.calls) {
      const code = new ProviderWriter(input, settings, call.sample).call(call)?.code ?? '';
      [call.provider.callee, ...identifiersIn(code)].forEach(this.noteProvider);
    }
  }

  private readonly noteProvider = (name: string): void => {
    for (const token of this.input.injection.providedBy(name)) this.provided.add(token);
  };

  missing({ name, importedAs = name }: Pick<Subject, 'name' | 'importedAs'>): string[] {
    const { injection } = this.input;
    const local = [...injection.providedBy(name), ...injection.providedBy(importedAs)];
    const isView = injection.isView(name);
    return injection.missingFor([name], new Set([...this.provided, ...(isView ? local : [])]));
  }

  private bestFor(missing: string[], functions: ProviderFunction[]): ProviderFunction | undefined {
    const count = ({ callee }: ProviderFunction): number => {
      const tokens = this.input.injection.providedBy(callee);
      return missing.filter((token) => tokens.has(token)).length;
    };
    const useful = functions.filter((own) => count(own) > 0);
    const modern = useful.filter((own) => !isForRoot(own));
    return (modern.length > 0 ? modern : useful).sort((a, b) => count(b) - count(a))[0];
  }

  addCall(provider: ProviderFunction, source: string): void {
    this.calls.push(callOf(provider, this.input, source));
    this.noteProvider(provider.callee);
  }

  /** Adds one provider or feature for what is missing. Returns whether it found any. */
  private addOne(subject: Subject): boolean {
    const { api, injection } = this.input;
    const missing = this.missing(subject).filter((token) => !injection.isView(token));
    const source = `its code: ${subject.name} needs ${listed(missing, 3)}`;
    const host = this.calls.find(({ provider }) =>
      provider.parameters.some(({ isRest }) => isRest),
    );
    const feature = host && this.bestFor(missing, api.features);
    const provider = this.bestFor(missing, rootProviders(this.input));
    if (host && feature) {
      host.features = [...(host.features ?? []), feature];
      this.noteProvider(feature.callee);
    } else if (provider) this.addCall(provider, source);
    else return subject.isMain && missing.some((token) => this.addDirectly(token, source));
    return true;
  }

  private addDirectly(token: string, source: string): boolean {
    const { api, injection } = this.input;
    const own = api.exports.find(({ name }) => name === token);
    const module = api.exports.find(
      ({ kind, name }) => kind === 'module' && injection.providedBy(name).has(token),
    );
    const [value, sample] = literalInDocs(token, this.input) ?? [];
    const writer = new ProviderWriter(this.input, this.settings, sample);
    for (const symbol of [own, module]) if (symbol) writer.imports.add(symbol.module, symbol.name);
    let code: string | undefined;
    if (module) code = writer.fromModule(module.name);
    else if (own?.kind === 'service') code = injection.isProvidedByView(token) ? undefined : token;
    else if (own?.declared ?? /^'\w+'$/.test(token)) {
      const [node] = own?.declaration?.nodes ?? [];
      const type =
        own?.declared && node?.type === 'VariableDeclarator'
          ? annotationOf(node.id, own.declared)
          : undefined;
      const name = token
        .toLowerCase()
        .replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
      const written = writer.rewriter.write(value, name) ?? writer.values.write({ name, type });
      code = written && `{ provide: ${token}, useValue: ${written} }`;
    }
    if (code === undefined) return false;
    const step = writer.step(code, sample?.source ?? source);
    this.others.push({
      ...step,
      unless: `\\b${escaped(module?.name ?? token.replaceAll("'", ''))}\\b`,
    });
    this.provided.add(token);
    if (module) this.noteProvider(module.name);
    return true;
  }

  complete(subject: Subject): void {
    for (let count = 0; count < MAX_ADDED && this.addOne(subject); count++);
  }
}

/** The provider of a token that the package injects and that has no default, whatever injects it. */
function providerOfBareToken(input: DerivationInput): ProviderFunction | undefined {
  const { injection, name } = input;
  return rootProviders(input).find(
    ({ callee, module }) =>
      module === name &&
      [...injection.providedBy(callee)].some(
        (token) => injection.isBareToken(token) && injection.isInjected(token),
      ),
  );
}

export interface ProviderFindings extends Findings {
  /** The package's tokens that a class still lacks with these providers. */
  missingFor: (name: string) => string[];
}

export function providersOf(
  input: DerivationInput,
  subjects: readonly Subject[],
  isMinimal: boolean = false,
): ProviderFindings {
  const settings = new SettingsFile(input);
  const plan = new ProviderPlan(input, settings);
  for (const subject of subjects) plan.complete(subject);
  const fallback = plan.calls.length + plan.others.length === 0 && providerOfBareToken(input);
  if (fallback) plan.addCall(fallback, `its code needs what ${fallback.callee} provides`);

  const [steps, actions]: [ProviderStep[], ManualAction[]] = [[], []];
  for (const call of plan.calls) {
    const writer = new ProviderWriter(input, settings, call.sample);
    const step = writer.call({ ...call, isMinimal });
    if (!step) actions.push(unsettledAction(input, call, writer.unsettled));
    else if (writer.omitted.length > 0) actions.push(omittedAction(input, call, writer.omitted));
    // A schematic, or the user, may have chosen another of its providers. Once the first is in, the
    // app names one of them, so only the first may be skipped for that.
    const callees = input.api.providers.filter(({ module }) => module === call.provider.module);
    const unless = `\\b(?:${callees.map(({ callee }) => escaped(callee)).join('|')})\\(`;
    if (step) steps.push(steps.length === 0 ? { ...step, unless } : step);
  }
  const isIncomplete = steps.length < plan.calls.length;
  steps.push(...plan.others);
  const missingFor = (name: string): string[] =>
    plan.missing(subjects.find((own) => own.name === name) ?? { name });

  const keys = settings.usedIn(steps.map(({ code }) => code).join());
  if (keys.length === 0) return { steps, actions, isIncomplete, missingFor };
  const sample = plan.calls.find((call) => call.sample)?.sample;
  // Where the app has the provider already, it has its own settings too.
  const unless = steps.find(({ code }) => settings.usedIn(code).length > 0)?.unless;
  return {
    steps: [{ ...settings.step(keys), unless }, ...steps],
    actions: [settings.action(keys, sample?.place ?? input.docsLocation), ...actions],
    isIncomplete,
    missingFor,
  };
}

/** The providers to try where the browser shows that one is missing. None needs a setting. */
export function spareProviders(input: DerivationInput, taken: Findings): ProviderStep[] {
  const code = taken.steps.flatMap((step) => (step.kind === 'provider' ? step.code : [])).join();
  const settings = new SettingsFile(input);
  return rootProviders(input)
    .filter(({ callee }) => !code.includes(`${callee}(`))
    .slice(0, MAX_ADDED)
    .flatMap((provider) => {
      const call = callOf(provider, input, 'its first use showed that a provider is missing');
      const step = new ProviderWriter(input, settings, call.sample).call(call);
      return step && settings.usedIn(step.code).length === 0 ? step : [];
    })
    .slice(0, MAX_SPARES);
}
