import { parse } from '@babel/parser';
import type { Node } from '@babel/types';
import type { Example, Imports, Proof } from './schema.js';
import { indented } from '../code/component.js';
import { calleeOf, nameOf, nodesIn, rangeOf, spliced } from '../code/source.js';
import { localName } from '../code/specifiers.js';

const CLASS_START = 'class Probe {';
const UNTIL = `
  /** The first value of \`read\` that is truthy. */
  async function until(read) {
    for (;;) {
      const value = await read();
      if (value) return value;
      await new Promise((resolve) => setTimeout(resolve, 40));
    }
  }`;

/** Code that does not parse has no nodes, and is written out as it is. */
function nodesOf(code: string): Node[] {
  try {
    const plugins = ['typescript' as const, 'decorators-legacy' as const];
    return nodesIn(parse(code, { plugins, errorRecovery: true, attachComment: false }).program);
  } catch {
    return [];
  }
}

function namesIn(nodes: readonly Node[]): Set<string> {
  return new Set(nodes.flatMap((node) => (node.type === 'Identifier' ? node.name : [])));
}

function filterImports(imports: Imports, names: ReadonlySet<string>): Imports {
  const kept = Object.entries(imports).map(
    ([module, all]) => [module, all.filter((name) => names.has(localName(name)))] as const,
  );
  return Object.fromEntries(kept.filter(([, all]) => all.length > 0));
}

/** A probe is not type-checked, so its parameters may lack the types that a strict app demands. */
function withParameterTypes(members: string): string {
  const splices = nodesOf(`${CLASS_START}${members}\n}`)
    .flatMap((node) =>
      node.type === 'ClassMethod'
        ? node.params
        : node.type === 'ClassProperty' && node.value?.type === 'ArrowFunctionExpression'
          ? node.value.params
          : [],
    )
    .filter((parameter) => parameter.type === 'Identifier' && !parameter.typeAnnotation)
    .map((parameter) => ({ start: rangeOf(parameter).end - CLASS_START.length, text: ': any' }));
  const typed = spliced(members, splices);
  // An arrow function without parentheses cannot take a type, so check that the result parses.
  return nodesOf(`${CLASS_START}${typed}\n}`).length > 0 ? typed : members;
}

/**
 * A derived probe binds each input to an item of one array. This gives each input a named field
 * instead.
 */
function withNamedValues({ template, members }: Proof): Pick<Proof, 'template' | 'members'> {
  const code = `${CLASS_START}${members}\n}`;
  const field = nodesOf(code).find(
    (node) => node.type === 'ClassProperty' && nameOf(node.key) === 'values',
  );
  if (field?.type !== 'ClassProperty' || field.value?.type !== 'ArrayExpression')
    return { template, members };
  const { elements } = field.value;
  const fields = new Map<string, string>();
  const named = template.replace(
    /\[([\w-]+)\]="\$any\(values\)\[(\d+)\]"/g,
    (binding, input: string, at: string) => {
      const value = elements[Number(at)];
      if (!value) return binding;
      const stem = input.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
      const name = fields.has(stem) || /^(as|let|if|else|in|this)$/.test(stem) ? stem + at : stem;
      // The docs' object was tried in the browser, but never against the input's type.
      const type = /^(String|Numeric|Boolean)Literal$/.test(value.type) ? '' : ': any';
      const { start, end } = rangeOf(value);
      fields.set(name, `protected readonly ${name}${type} = ${code.slice(start, end)};`);
      return `[${input}]="${name}"`;
    },
  );
  if (/\bvalues\b/.test(named)) return { template, members };
  const text = [...fields.values()].join('\n');
  const whole = spliced(code, [{ ...rangeOf(field), text }]);
  return { template: named, members: whole.slice(CLASS_START.length, -2) };
}

/** The services that `run` injects, each alone or as `[A, B].forEach((service) => inject(service))`. */
function injectedIn(run: readonly Node[], imported: ReadonlySet<string>): string[] {
  const isInject = (node: Node): boolean => calleeOf(node) === 'inject';
  const calls = run.filter(
    (node) => node.type === 'CallExpression' && nodesIn(node).some(isInject),
  );
  const given = calls.flatMap((call) => {
    if (call.type !== 'CallExpression') return [];
    if (isInject(call)) return call.arguments.slice(0, 1);
    const list = call.callee.type === 'MemberExpression' ? call.callee.object : undefined;
    return list?.type === 'ArrayExpression' ? list.elements : [];
  });
  return [...new Set(given.flatMap((node) => nameOf(node) ?? []))].filter((name) =>
    imported.has(name),
  );
}

function fieldFor(service: string): string {
  const words = service.replace(/^Ngx?(?=[A-Z])|(?<=.)Service$/g, '');
  const name = /[a-z]/.test(words)
    ? words.replace(/^[A-Z]+(?![a-z])|^./, (start) => start.toLowerCase())
    : words.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return `protected readonly ${name} = inject(${service});`;
}

/** Runs `run` after the first render, as the proof does, and shows what it returns. */
function membersForRun(run: string, names: ReadonlySet<string>): string {
  const host = names.has('host') ? ['  const host = inject(ElementRef).nativeElement;'] : [];
  return [
    "protected readonly result = signal('');",
    '',
    'constructor() {',
    '  const injector = inject(Injector);',
    ...host,
    '  const run = async () => {',
    indented(run, 2),
    '  };',
    '  afterNextRender(async () => this.result.set(await runInInjectionContext(injector, run)));',
    '}',
  ].join('\n');
}

export interface WrittenExample extends Example {
  /** It contains the proof's `run`, which was never type-checked. */
  isUntyped?: boolean;
}

/**
 * Turns a proof into an example by dropping what only serves the test. `run` is kept if it is the
 * only use of the library. In a derived proof `run` only injects services, so those become fields.
 */
export function exampleFromProbe(proof: Proof, isDerived: boolean): WrittenExample | undefined {
  const { imports, uses } = proof;
  const { template, members } = withNamedValues(proof);
  const run = nodesOf(`async function run() {${proof.run}\n}`);
  const inRun = namesIn(run);
  const imported = new Set(Object.values(uses).flat().map(localName));
  const services = isDerived ? injectedIn(run, imported) : [];
  const isViewEnough = Object.keys(imports).length > 0 || members.trim() !== '';
  const needsRun =
    services.length === 0 && !isViewEnough && [...imported].some((name) => inRun.has(name));
  if (template.trim() === '' && services.length === 0 && !needsRun && !isViewEnough)
    return undefined;

  const body = [
    ...services.map(fieldFor),
    indented(withParameterTypes(members), 0),
    needsRun ? membersForRun(proof.run, inRun) : '',
  ]
    .filter(Boolean)
    .join('\n');
  const inBody = namesIn(nodesOf(`${CLASS_START}${body}\n}`));
  const core = needsRun
    ? ['afterNextRender', 'ElementRef', 'inject', 'Injector', 'runInInjectionContext', 'signal']
    : ['inject'];
  return {
    imports,
    uses: filterImports(
      { ...uses, '@angular/core': [...core, ...(uses['@angular/core'] ?? [])] },
      inBody,
    ),
    declarations: needsRun && inRun.has('until') ? UNTIL : '',
    template: [indented(template, 0), needsRun ? '<output>{{ result() }}</output>' : '']
      .filter(Boolean)
      .map((part) => `\n${part}`)
      .join(''),
    members: `\n${body}`,
    isUntyped: needsRun,
  };
}
