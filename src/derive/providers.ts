import type { CallExpression } from '@babel/types';
import { belowBase } from '../recipes/base-href.js';
import { quoted } from '../recipes/client-settings.js';
import type { Imports, StepInput } from '../recipes/schema.js';
import { openSetupAction } from '../recipes/open-setup-action.js';
import { escaped } from '../system/text.js';
import type { ModuleApi, Parameter } from './api.js';
import { expressionAt, Rewriter } from './expression.js';
import type { Sample } from './samples.js';
import { bundledCode, type Findings, type DerivationInput } from './input.js';
import { isPlaceholder, valueFor } from './values.js';
import { vocabularyOf } from './vocabulary.js';

const CALL = /\b(provide[A-Z]\w*|[A-Z]\w*\.forRoot)\s*\(/g;
const MAX_CALLS = 50;
const AT_ROOT =
  /bootstrapApplication|ApplicationConfig|appConfig|app\.config|AppModule|app\.module|main\.ts|@NgModule/i;
const NOT_AT_ROOT = /Child|Feature|Server|Test|Mock|Noop|Ssr/;

interface Offer {
  callee: string;
  api: ModuleApi;
  parameters: Parameter[];
}

function isModule({ callee }: Offer): boolean {
  return callee.endsWith('.forRoot');
}

/** Functions before modules. */
function offersOf({ api }: DerivationInput): Offer[] {
  return api
    .flatMap((own) =>
      [...own.providers].map(([callee, parameters]) => ({ callee, api: own, parameters })),
    )
    .sort((a, b) => Number(isModule(a)) - Number(isModule(b)));
}

function stepFor(
  { callee, api }: Offer,
  given: string[],
  imports: Imports,
  source: string,
): StepInput {
  const [name = ''] = callee.split('.');
  const call = `${callee}(${given.join(', ')})`;
  const all = { ...imports, [api.module]: [...new Set([name, ...(imports[api.module] ?? [])])] };
  // A schematic, or the user, may have chosen another of its ways.
  const unless = `\\b(?:${[...api.providers.keys()].map(escaped).join('|')})\\(`;
  return name === callee
    ? { kind: 'provider', code: call, imports: all, source, unless }
    : {
        kind: 'provider',
        code: `importProvidersFrom(${call})`,
        imports: { '@angular/core': ['importProvidersFrom'], ...all },
        source,
        unless,
      };
}

/** The call with the arguments that the docs give, and for a required one that they do not, what its type settles. */
function derived(
  offer: Offer,
  call: CallExpression | undefined,
  sample: Pick<Sample, 'code' | 'source'>,
  input: DerivationInput,
): Findings {
  const rewriter = new Rewriter(vocabularyOf(input, sample.code));
  const { callee, parameters, api } = offer;
  const given: string[] = [];
  for (
    let at = 0;
    at <
    Math.max(call?.arguments.length ?? 0, parameters.filter(({ isRequired }) => isRequired).length);
    at++
  ) {
    const parameter = parameters[at];
    const written = rewriter.writeFor(parameter?.name, call?.arguments[at]);
    const lacks = api.interfaces
      .get(parameter?.type ?? '')
      ?.some(({ name, isRequired }) => isRequired && rewriter.omitted.includes(name));
    const isUsable =
      written !== undefined &&
      !lacks &&
      !/^\s*\{?\s*\w*(secret|password)\w*:/im.test(written.replaceAll(', ', '\n'));
    const value = isUsable
      ? written
      : parameter?.isRequired
        ? valueFor(parameter, api, input, rewriter.strings)
        : undefined;
    if (value === undefined && parameter?.isRequired) {
      const what = `Add ${callee}(…) to the root providers. Its docs do not settle the argument ${parameter.name}: ${parameter.type || 'unknown'}.`;
      return {
        steps: [],
        unknowns: [openSetupAction(input.name, what, 'Its first use throws NG0201.')],
      };
    }
    if (value === undefined) break;
    given.push(belowBase(value, input.workspace));
  }
  const code = given.join();
  const open = [
    ...new Set(
      rewriter.strings
        .filter((value) => isPlaceholder(value) && code.includes(quoted(value.text)))
        .map(({ text, name }) => (text === '' && name ? `the empty ${name}` : quoted(text))),
    ),
  ];
  const left = rewriter.omitted.filter((key) => !new RegExp(`\\b${escaped(key)}:`).test(code));
  const imports = Object.fromEntries(
    Object.entries(rewriter.imports)
      .map(
        ([module, names]) =>
          [
            module,
            names.filter((name) =>
              new RegExp(`\\b${escaped(name.replace(/.* as /, ''))}\\b`).test(code),
            ),
          ] as const,
      )
      .filter(([, names]) => names.length > 0),
  );
  return {
    steps: [stepFor(offer, given, imports, sample.source)],
    hasPlaceholders: open.length > 0,
    unknowns: [
      ...(open.length > 0
        ? [
            openSetupAction(
              input.name,
              `In ${callee}(…), replace ${open.join(', ')} with your own.`,
              "It uses the docs' example as it is.",
            ),
          ]
        : []),
      ...(left.length > 0
        ? [
            openSetupAction(
              input.name,
              `Its docs also give ${callee}(…) ${left.join(', ')}, from code of your own. Add what you need.`,
              'Its defaults apply.',
            ),
          ]
        : []),
    ],
  };
}

interface Call {
  offer: Offer;
  call: CallExpression | undefined;
  at: number;
}

function callsIn({ code }: Sample, offers: readonly Offer[]): Call[] {
  return [...code.matchAll(CALL)].slice(0, MAX_CALLS).flatMap(({ 0: text, 1: callee, index }) => {
    const offer = offers.find((other) => other.callee === callee && !NOT_AT_ROOT.test(callee));
    const call = offer && expressionAt(code, index, index + text.length - 1);
    return offer
      ? [{ offer, call: call?.type === 'CallExpression' ? call : undefined, at: index }]
      : [];
  });
}

function fromDocs(input: DerivationInput): Findings | undefined {
  const offers = offersOf(input);
  const found = input.samples
    .filter(({ isOptional, isReference }) => !isOptional && !isReference)
    .flatMap((sample) => {
      const calls = callsIn(sample, offers);
      const isInComponent = sample.code.includes('@Component') && !AT_ROOT.test(sample.code);
      const rank = Number(isInComponent) * 2 + Number(calls.every(({ offer }) => isModule(offer)));
      return calls.length > 0 ? [{ sample, calls, rank }] : [];
    });
  const [best] = found.toSorted((a, b) => a.rank - b.rank);
  if (!best) return undefined;

  // A call among another's arguments is part of that one, and a repeated one an alternative.
  const outer = best.calls.filter(
    ({ offer, at }) =>
      !best.calls.some(
        (other) =>
          other.at < at && (other.offer === offer || at < other.at + (other.call?.end ?? 0)),
      ),
  );
  const modern = outer.filter(({ offer }) => !isModule(offer));
  const all = (modern.length > 0 ? modern : outer).map(({ offer, call }) =>
    derived(offer, call, best.sample, input),
  );
  const steps = all.flatMap((findings) => findings.steps);
  // Only the first may stand down: once it is in, the app mentions one of these.
  return {
    steps: steps.map((step, at) => (at > 0 ? { ...step, unless: undefined } : step)),
    unknowns: all.flatMap(({ unknowns }) => unknowns),
    hasPlaceholders: all.some(({ hasPlaceholders }) => hasPlaceholders),
  };
}

/** For a provider that the set-up part does not name: with any call that the docs have, where it needs arguments. */
function fromTypes(offer: Offer, input: DerivationInput, why: string): Findings {
  const samples = offer.parameters.some(({ isRequired }) => isRequired) ? input.samples : [];
  for (const sample of samples) {
    const [found] = callsIn(sample, [offer]);
    if (found?.call) return derived(offer, found.call, sample, input);
  }
  return derived(offer, undefined, { code: '', source: `its type declarations: ${why}` }, input);
}

/** The provider of a token that the package's code injects, and that has no default. */
function fromCode(input: DerivationInput): Findings | undefined {
  const code = bundledCode(input.contents);
  const needed = [
    ...code.matchAll(/\b([\w$]+) = (?:\/\*[^*]*\*\/\s*)?new InjectionToken\([^,;]*\);/g),
  ]
    .map(([, token = '']) => escaped(token))
    .filter((token) => new RegExp(`inject\\(${token}\\)|\\{ token: ${token} \\}`).test(code));
  const offer = offersOf(input).find(({ callee }) => {
    const body =
      new RegExp(
        `(?:^function ${escaped(callee)}|^const ${escaped(callee)} = |^class ${escaped(callee.replace('.forRoot', ''))} \\{[^]{0,800}?static forRoot)\\([^]*?^\\}`,
        'm',
      ).exec(code)?.[0] ?? '';
    return (
      !NOT_AT_ROOT.test(callee) &&
      needed.some((token) => new RegExp(`provide: ${token}\\b`).test(body))
    );
  });
  return offer && fromTypes(offer, input, `its code needs what ${offer.callee} provides`);
}

export function providersOf(input: DerivationInput): Findings {
  return fromDocs(input) ?? fromCode(input) ?? { steps: [], unknowns: [] };
}

/** The providers to try, one by one, where using the library shows that one is missing. */
export function spareProviders(input: DerivationInput, taken: readonly StepInput[]): StepInput[] {
  const isTaken = ({ callee }: Offer): boolean =>
    taken.some((step) => step.kind === 'provider' && step.code.includes(`${callee}(`));
  return offersOf(input)
    .filter((offer) => !NOT_AT_ROOT.test(offer.callee) && !isTaken(offer))
    .sort((a, b) => Number(isModule(a)) - Number(isModule(b)) || a.callee.length - b.callee.length)
    .map((offer) => fromTypes(offer, input, 'using it showed that a provider is missing'))
    .flatMap(({ steps, unknowns }) =>
      unknowns.length > 0 ? [] : steps.map((step) => ({ ...step, unless: undefined })),
    );
}
