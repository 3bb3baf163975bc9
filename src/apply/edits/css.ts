import { CssSyntaxError, parse, type AtRule, type ChildNode } from 'postcss';
import { withoutComments } from '../../code/comments.js';
import { atRulesIn, styleTokens } from '../../code/stylesheet.js';
import type { StepOf } from '../../recipes/schema.js';
import { IntegrateError } from '../../system/errors.js';

function nodesOf(css: string, file: string): ChildNode[] {
  try {
    return parse(css, { map: false }).nodes;
  } catch (error) {
    if (!(error instanceof CssSyntaxError)) throw error;
    const message = `${file}, line ${error.line}, is not valid CSS: ${error.reason}.`;
    throw new IntegrateError('invalid-css', message, 'Fix that line and run again.');
  }
}

function quoteOf(css: string): string {
  const strings = atRulesIn('', css)
    .filter(({ name }) => ['import', 'use', 'source', 'charset'].includes(name))
    .flatMap(({ params }) => styleTokens('', params).filter(({ type }) => type === 'string'));
  return strings[0]?.text[0] ?? "'";
}

/** The first file or module that an at-rule names. */
function moduleOf({ name, params }: AtRule): string | undefined {
  return atRulesIn('', `@${name} ${params}`)[0]?.paths[0];
}

function indentOf(css: string): string {
  return /\{\n([ \t]+)\S/.exec(css)?.[1] ?? '  ';
}

function mayPrecedeImport(node: ChildNode): boolean {
  return (
    node.type === 'atrule' &&
    !node.nodes &&
    ['charset', 'import', 'layer'].includes(node.name.toLowerCase())
  );
}

/** Adds an @import where CSS allows one: after those at the top, before the first rule. */
export function addImport(css: string, module: string, file: string): string {
  const nodes = nodesOf(css, file);
  const isPresent = nodes.some(
    (node) =>
      node.type === 'atrule' && node.name.toLowerCase() === 'import' && moduleOf(node) === module,
  );
  if (isPresent) return css;

  const quote = quoteOf(css);
  const statement = `@import ${quote}${module}${quote};`;
  const code = nodes.filter((node) => node.type !== 'comment');
  if (code.length === 0) return appendBlock(css, statement);
  const firstRule = code.findIndex((node) => !mayPrecedeImport(node));
  const lastAtTop = (firstRule < 0 ? code : code.slice(0, firstRule)).at(-1);
  const offset = lastAtTop?.source?.end?.offset;
  if (offset === undefined) return `${statement}\n\n${css}`;
  const before = css.slice(0, offset);
  return `${before}${before.endsWith(';') ? '' : ';'}\n${statement}${css.slice(offset)}`;
}

function appendBlock(css: string, block: string): string {
  if (css.trim() === '') return `${block}\n`;
  return `${css}${css.endsWith('\n') ? '' : '\n'}\n${block}\n`;
}

/** Removes the differences in whitespace and quotes that a formatter can make. */
function normalized(css: string): string {
  return css.replace(/\s+/g, '').replaceAll('"', "'");
}

/**
 * Appends the rules unless they are present. Their comment identifies them even after the user
 * edits them.
 */
export function addRules(css: string, comment: string, rules: string): string {
  const contains = (text: string, part: string): boolean =>
    normalized(text).includes(normalized(part));
  if (contains(css, comment) || contains(withoutComments('.css', css), rules)) return css;
  const styled = rules.replaceAll("'", quoteOf(css)).replace(/^ {2}/gm, indentOf(css));
  return appendBlock(css, `/* ${comment.replaceAll('*/', '* /')} */\n${styled}`);
}

function atRuleFor(css: string, module: string, file: string): AtRule | undefined {
  return nodesOf(css, file)
    .filter((node) => node.type === 'atrule')
    .find((rule) => moduleOf(rule) === module);
}

function replaceNode(css: string, { source }: ChildNode, text: string): string {
  const rest = css.slice(source?.end?.offset);
  return (
    css.slice(0, source?.start?.offset) + text + (text === '' ? rest.replace(/^\n/, '') : rest)
  );
}

/** Replaces the at-rule that names the module, if there is one. */
export function replaceAtRule(
  css: string,
  { module, file, css: rules }: StepOf<'css-replace'>,
): string {
  const rule = atRuleFor(css, module, file);
  return rule ? replaceNode(css, rule, rules.replaceAll("'", quoteOf(css))) : css;
}

/** Adds declarations to the at-rule's block. Existing ones are kept as the user wrote them. */
export function addSettings(
  css: string,
  { module, file, settings }: StepOf<'css-settings'>,
): string {
  const rule = atRuleFor(css, module, file);
  const present = rule?.nodes?.flatMap((node) => (node.type === 'decl' ? node.prop : [])) ?? [];
  const added = Object.entries(settings).filter(([name]) => !present.includes(name));
  if (!rule || added.length === 0) return css;
  const lines = [
    ...(rule.nodes ?? []).map((node) => `${node.toString()}${node.type === 'decl' ? ';' : ''}`),
    ...added.map(([name, value]) => `${name}: ${value.replaceAll("'", quoteOf(css))};`),
  ];
  const block = lines.map((line) => `${indentOf(css)}${line}\n`).join('');
  return replaceNode(css, rule, `@${rule.name} ${rule.params} {\n${block}}`);
}
