// Writes one root provider, from the docs' arguments where they can be copied, else from the types.
import type { CallExpression, Node } from '@babel/types';
import { nameOf } from '../code/source.js';
import { belowBase } from '../recipes/base-href.js';
import type { StepInput } from '../recipes/schema.js';
import type { ProviderFunction } from './api.js';
import { hasLiterals, UsedImports } from './code-text.js';
import type { DerivationInput } from './input.js';
import { isPlaceholder, namesIdentity } from './placeholders.js';
import { Rewriter } from './rewriter.js';
import type { Sample } from './samples.js';
import type { SettingsFile } from './settings-file.js';
import type { Field } from './types.js';
import { ValueWriter } from './values.js';
import { vocabularyOf } from './vocabulary.js';

const EXAMPLE_MARK = '/* example values from its docs */';

export type ProviderStep = Extract<StepInput, { kind: 'provider' }>;

/** A call to write. Without a sample, all of its arguments come from the types. */
export interface ProviderCall {
  provider: ProviderFunction;
  call?: CallExpression | undefined;
  sample?: Sample;
  /** The `withX` functions to pass, beyond those in the docs' call. */
  features?: ProviderFunction[];
  /** Leave out the options of the docs' call that its type does not require. */
  isMinimal?: boolean;
  source: string;
}

export function isForRoot({ callee }: ProviderFunction): boolean {
  return callee.endsWith('.forRoot');
}

export class ProviderWriter {
  /** The options that the docs set and that were left out. */
  readonly omitted: string[] = [];
  /** The required parameter that nothing settles, after a call that could not be written. */
  unsettled: Field | undefined;

  private isMinimal: boolean = false;

  readonly imports = new UsedImports();
  readonly values: ValueWriter;
  readonly rewriter: Rewriter;

  constructor(
    private readonly input: DerivationInput,
    private readonly settings: SettingsFile,
    sample?: Sample,
  ) {
    this.values = new ValueWriter(input, this.imports, settings);
    this.rewriter = new Rewriter(vocabularyOf(input, sample?.code ?? ''), this.imports, settings);
  }

  /** An optional setting with a placeholder is better left out, since its default works. */
  private withoutOptionalPlaceholders(node: Node | undefined, fields: Field[]): Node | undefined {
    if (node?.type !== 'ObjectExpression') return node;
    const properties = node.properties.filter((own) => {
      if (own.type !== 'ObjectProperty') return true;
      const name = nameOf(own.key) ?? '';
      const isOptional = fields.some((field) => field.name === name && !field.isRequired);
      const isForeign = own.value.type === 'StringLiteral' && isPlaceholder(own.value.value, name);
      const isLeftOut = isOptional && !namesIdentity(name) && (isForeign || this.isMinimal);
      if (isLeftOut) this.omitted.push(name);
      return !isLeftOut;
    });
    return { ...node, properties };
  }

  private argument(parameter: Field | undefined, given: Node | undefined): string | undefined {
    const { rewriter } = this;
    const fields = this.input.types.fieldsOf(parameter?.type) ?? [];
    const before = rewriter.omitted.length;
    const written = rewriter.write(
      this.withoutOptionalPlaceholders(given, fields),
      parameter?.name,
    );
    const omitted = rewriter.omitted.slice(before);
    const isNeeded = (name: string): boolean =>
      namesIdentity(name) || fields.some((field) => field.name === name && field.isRequired);
    if (written !== undefined && !omitted.some(isNeeded)) {
      this.omitted.push(...omitted);
      return written;
    }
    return parameter?.isRequired || (parameter && omitted.some(namesIdentity))
      ? this.values.write(parameter)
      : undefined;
  }

  private callCode({
    provider,
    call,
    features = [],
  }: Omit<ProviderCall, 'source'>): string | undefined {
    const { callee, module, parameters } = provider;
    const written: string[] = [];
    // Features follow all other arguments, so the optional ones must be given too.
    const fixed = parameters.filter((own) => (features.length > 0 ? !own.isRest : own.isRequired));
    for (let at = 0; at < Math.max(call?.arguments.length ?? 0, fixed.length); at++) {
      const value = this.argument(parameters[at], call?.arguments[at]);
      if (value !== undefined) written.push(belowBase(value, this.input.workspace));
      else if (parameters[at]?.isRequired) return void (this.unsettled = parameters[at]);
      else if (at < fixed.length) written.push('undefined');
      else if (at < parameters.filter(({ isRest }) => !isRest).length) break;
    }
    // An SDK may declare its settings as optional, for apps that give them later.
    const [first] = parameters;
    const own =
      !call && first && !first.isRest && written.length === 0
        ? this.values.write(first)
        : undefined;
    if (own && this.settings.usedIn(own).some(namesIdentity)) written.push(own);
    for (const feature of features)
      written.push(...[this.callCode({ provider: feature }) ?? []].flat());
    this.imports.add(module, callee.split('.', 1).join());
    return `${callee}(${written.join(', ')})`;
  }

  call(request: ProviderCall): ProviderStep | undefined {
    this.isMinimal = request.isMinimal ?? false;
    const code = this.callCode(request);
    if (code === undefined) return undefined;
    return this.step(isForRoot(request.provider) ? this.fromModule(code) : code, request.source);
  }

  fromModule(code: string): string {
    this.imports.add('@angular/core', 'importProvidersFrom');
    return `importProvidersFrom(${code})`;
  }

  step(plain: string, source: string): ProviderStep {
    // Inside the first bracket, the comment stays with the provider when that is moved or removed.
    const at = plain.search(/[({]/) + 1;
    const code =
      hasLiterals(plain) && this.rewriter.hasExampleValues
        ? `${plain.slice(0, at)}${EXAMPLE_MARK} ${plain.slice(at)}`
        : plain;
    const imports = { ...this.imports.neededBy(code), ...this.settings.importsFor(code) };
    return { kind: 'provider', code, imports, source };
  }
}
