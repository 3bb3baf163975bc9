// The first uses of a package that is not Angular's: calls of its exports, and markup for its stylesheet.
import { classesDefinedIn } from '../code/stylesheet.js';
import type { StepInput } from '../recipes/schema.js';
import type { Use } from '../recipes/trial.js';
import { packageAt, withoutModulesFolder } from '../workspace/module-paths.js';
import type { Export } from './api.js';
import { UsedImports } from './code-text.js';
import { isAngularLibrary, mainScript } from './export-map.js';
import type { DerivationInput } from './input.js';
import { Rewriter } from './rewriter.js';
import { expressionAt, offsetsOf } from './sample-code.js';
import { functionParameters, methodParameters } from './types.js';
import { ValueWriter } from './values.js';

const MAX_CALLS = 2;
const MAX_SAMPLES = 60;
const MAX_CLASSES = 12;

/** The arguments of the docs' first call, else samples of the declared types. */
function argumentsFor(
  { name, kind, declared }: Export,
  input: DerivationInput,
): string | undefined {
  const imports = new UsedImports();
  for (const { code } of input.samples.slice(0, MAX_SAMPLES)) {
    const at = offsetsOf(name, code).find((offset) => code[offset + name.length] === '(');
    const call = at === undefined ? undefined : expressionAt(code, at);
    if (call?.type !== 'CallExpression') continue;
    const rewriter = new Rewriter({ importOf: () => undefined, mayLoad: () => false }, imports);
    const values = call.arguments.map((argument) => rewriter.write(argument));
    if (!values.includes(undefined) && rewriter.omitted.length === 0) return values.join(', ');
  }
  const parameters =
    declared &&
    (kind === 'class'
      ? (methodParameters(declared, 'constructor') ?? [])
      : functionParameters(declared));
  const values = (parameters ?? [])
    .filter(({ isRequired }) => isRequired)
    .map((parameter) => new ValueWriter(input, imports).write(parameter));
  const code = parameters ? values.join(', ') : "'Sample text'";
  const needsImports = Object.keys(imports.neededBy(code)).length > 0;
  return values.includes(undefined) || needsImports ? undefined : code;
}

function callUses(input: DerivationInput, template: string): Use[] {
  const callable = input.api.exports.filter(
    ({ kind, module, name }) =>
      module === input.name &&
      ['function', 'class', 'export'].includes(kind) &&
      /^[A-Za-z_$][\w$]*$/.test(name),
  );
  const uses: Use[] = [];
  for (const own of callable.slice(0, MAX_SAMPLES)) {
    const { name, kind, module, isDefault } = own;
    const given = uses.length < MAX_CALLS ? argumentsFor(own, input) : undefined;
    if (given === undefined) continue;
    const call = `${kind === 'class' ? 'new ' : ''}${name}(${given})`;
    const says = `a call of ${name} returns a value`;
    uses.push({
      kind: 'call',
      subject: name,
      isMain: false,
      proof: {
        uses: { [module]: [isDefault ? `default as ${name}` : name] },
        template,
        run: `return (await ${call}) === undefined ? 'nothing' : 'a value';`,
        expect: [{ selector: 'output', text: 'a value', says }],
        isTrial: true,
      },
    });
  }
  return uses;
}

/** Plain elements, and some with the classes of a stylesheet. */
function markupFor(css: string): string {
  const classes = [...classesDefinedIn('styles.css', css)].filter((name) =>
    /^[a-z][\w-]*$/i.test(name),
  );
  const step = Math.max(1, Math.floor(classes.length / MAX_CLASSES));
  const elements = classes
    .filter((_, at) => at < MAX_CLASSES / 2 || at % step === 0)
    .slice(0, MAX_CLASSES)
    .map((name) => `<div class="${name}">Sample</div>`);
  // A class such as a modal's would otherwise cover the page.
  return `<section style="contain: strict; height: 80px">${elements.join('')}<h1>Sample</h1><button>Sample</button></section>`;
}

export function plainUses(input: DerivationInput, styles: readonly StepInput[]): Use[] {
  if (isAngularLibrary(input.contents)) return [];
  const [first] = styles;
  const path = first?.kind === 'stylesheet' ? withoutModulesFolder(first.path) : undefined;
  const owner = packageAt(path ?? '');
  const [texts, file = ''] = [input.packages.get(owner)?.texts, path?.slice(owner.length + 1)];
  // Of a package with many large stylesheets, only some are read.
  const css = texts?.get(file) ?? texts?.get(file.replace('.css', '.min.css'));
  const template = path === undefined ? '' : markupFor(css ?? '');
  const hasScript = mainScript(input.contents) !== undefined;
  const markup: Use = {
    kind: 'markup',
    subject: 'its markup',
    isMain: !hasScript,
    proof: {
      modules: hasScript ? [input.name] : [],
      template,
      expect: [{ selector: 'section', says: 'markup with its classes is created' }],
      isTrial: true,
    },
  };
  return [...(hasScript ? callUses(input, template) : []), ...(template ? [markup] : [])];
}
