import { listed, shorten } from '../../system/text.js';
import { bindingsOf } from './compiled.js';
import type { Declaration, DeclarationFiles } from './exports.js';
import { isDeprecated, samplesIn, summaryOf } from './jsdoc.js';
import { codeOf, inheritanceOf, membersOf, type Member } from './members.js';
import { declaredType, type ApiSymbol } from './symbols.js';

const MAX_TYPED = 10;
const MAX_NAMED = 30;
// These inputs are listed first, because nearly every first use binds them.
const FIRST_INPUTS =
  /^(value|options|items|data|dataSource|model|rows|rowData|columns|columnDefs|label|header|placeholder|type|visible|checked|disabled)$/;

function code(text: string, length: number): string {
  return `\`${shorten(text.replaceAll('`', "'"), length)}\``;
}

/** Lists the first items with their types, and the rest by name only. */
function line(title: string, items: readonly { name: string; typed: string }[]): string[] {
  const shown = items.map(({ name, typed }, at) => code(at < MAX_TYPED ? typed : name, 110));
  return items.length > 0 ? [`${title}: ${listed(shown, MAX_NAMED)}`] : [];
}

function bindingLines(chain: readonly Declaration[]): string[] {
  const members = membersOf(chain);
  const usable = (kind: 'inputs' | 'outputs'): ReturnType<typeof bindingsOf> => {
    const all = chain.flatMap((link) => bindingsOf(link, kind));
    return [...new Map(all.map((binding) => [binding.name, binding])).values()].filter(
      ({ property }) => members.get(property) ?? !members.has(property),
    );
  };
  const inputs = usable('inputs')
    .map(({ name, property, isRequired }) => {
      const type = members.get(property)?.type ?? '';
      const typed = `${name}${type && `: ${shorten(type, 60)}`}${isRequired ? ' (required)' : ''}`;
      return { name, typed, order: isRequired ? 0 : FIRST_INPUTS.test(name) ? 1 : 2 };
    })
    .sort((a, b) => a.order - b.order);
  const outputs = usable('outputs').map(({ name }) => code(name, 60));
  return [
    ...line('Inputs', inputs),
    ...(outputs.length > 0 ? [`Outputs: ${listed(outputs, MAX_TYPED)}`] : []),
  ];
}

function memberLines(chain: readonly Declaration[], only: RegExp = /./): string[] {
  const members = [...membersOf(chain).values()]
    .filter((member): member is Member => member !== undefined && only.test(member.name))
    .sort((a, b) => Number(b.isDocumented) - Number(a.isDocumented));
  const items = (isMethod: boolean): { name: string; typed: string }[] =>
    members
      .filter((member) => member.isMethod === isMethod)
      .map(({ name, type, isOptional }) => ({
        name,
        typed: `${name}${isOptional ? '?' : ''}${isMethod || !type ? type : `: ${shorten(type, 60)}`}`,
      }));
  return [...line('Methods', items(true)), ...line('Properties', items(false))];
}

function detailsOf({ kind, name }: ApiSymbol, own: Declaration, files: DeclarationFiles): string[] {
  if (kind === 'function' || kind === 'token' || kind === 'constant') {
    const type = declaredType(own);
    return type === '' ? [] : [code(name + type, 260)];
  }
  const { chain, foreignBase } = inheritanceOf(own, files);
  const base = foreignBase ? [`It has the members of ${code(foreignBase, 60)} too.`] : [];
  if (kind === 'component' || kind === 'directive') return [...bindingLines(chain), ...base];
  if (kind === 'pipe') return memberLines(chain, /^transform$/);
  const members = memberLines(chain);
  const [node] = own.nodes;
  return members.length === 0 && node?.type === 'TSTypeAliasDeclaration'
    ? [code(`${name} = ${codeOf(own.text, node.typeAnnotation)}`, 260)]
    : [...members, ...base];
}

/**
 * Describes a symbol: its kind, selector, module and members, and its comment's first code sample.
 */
export function describeSymbol(symbol: ApiSymbol, files: DeclarationFiles): string {
  const { kind, selector, module, ngModule, isStandalone, isDefault, declaration } = symbol;
  const comment = declaration?.comment ?? '';
  const head = [
    kind,
    selector && code(selector, 200),
    `from ${code(module, 200)}`,
    isDefault && '(the default export)',
    ngModule && `(${isStandalone ? 'also' : 'only'} through ${code(ngModule, 60)})`,
    isDeprecated(comment) && '(deprecated)',
  ];
  const lines = [
    `${head.filter(Boolean).join(' ')}. ${summaryOf(comment)}`.trim(),
    ...(declaration ? detailsOf(symbol, declaration, files) : []),
  ];
  const [sample] = samplesIn(comment);
  const language = sample?.trimStart().startsWith('<') ? 'html' : 'ts';
  return lines.join('\n') + (sample ? `\n\n\`\`\`${language}\n${sample}\n\`\`\`` : '');
}
