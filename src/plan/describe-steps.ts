import { posix } from 'node:path';
import { isEditStep } from '../apply/edits/index.js';
import type { Proof, Recipe, Step } from '../recipes/schema.js';
import { ENV_FILE } from '../secrets/env-file.js';
import { valueAt } from '../system/json.js';
import { oneLine, shellWord } from '../system/text.js';

function itemOf(value: unknown): string {
  const item = valueAt(value, ['input']) ?? value;
  return typeof item === 'string' ? item : JSON.stringify(item);
}

function isScript([section]: string[], file: string): boolean {
  return section === 'scripts' && posix.basename(file) === 'package.json';
}

export function describeProofCommand({ ng }: Proof['plantedFaults'][number]): string {
  return ['ng', ...ng].map(shellWord).join(' ');
}

/**
 * Describes what a recipe's repairs and proof may install or run. For catalog recipes, only
 * commands are listed.
 */
export function describeExtras(recipe: Recipe, isFromCatalog: boolean): string[] {
  const runs = (step: Step): boolean =>
    isFromCatalog
      ? step.kind === 'command'
      : !isEditStep(step) || (step.kind === 'json' && isScript(step.path, step.file));
  const inRepairs = [...recipe.repairs, ...(recipe.variants ?? [])].flatMap(({ steps }) =>
    steps.filter(runs),
  );
  const inProof = isFromCatalog ? [] : (recipe.proof?.plantedFaults ?? []);
  return [
    ...inRepairs.map((step) => `as a repair, ${describeStep(step)}`),
    ...inProof.map((fault) => `for the proof, run the command: ${describeProofCommand(fault)}`),
  ];
}

/** Describes a step as one line of the plan. */
export function describeStep(step: Step): string {
  const file = 'file' in step ? step.file.replace(/^\.\//, '') : '';
  switch (step.kind) {
    case 'install':
      return `install ${step.packages.join(' ')}${step.dev ? ' (dev)' : ''}`;
    case 'uninstall':
      return `uninstall ${step.packages.join(' ')}, which only sets the app up`;
    case 'schematic':
      return `run the schematic ${step.collection}:${step.name}`;
    case 'command':
      return `run the command: ${[step.command, ...step.args].map(shellWord).join(' ')}`;
    case 'provider':
      return `add ${oneLine(step.code)} to the root providers`;
    case 'route':
      return `add ${oneLine(step.code)} to the routes`;
    case 'test-provider':
      return `add ${oneLine(step.code)} to the root component's tests`;
    case 'statement':
      return `add to ${file}: ${step.code.replace('{name}', 'app')}`;
    case 'root-element':
      return `put the root template inside <${step.tag}>`;
    case 'file':
      return `create ${file}`;
    case 'secret':
      return `${step.value ? 'set' : 'name'} ${step.name} in ${ENV_FILE}, which git ignores`;
    case 'stylesheet':
      return `load the stylesheet ${step.path}`;
    case 'css-import':
      return `import ${step.module} in ${file}`;
    case 'css-rules':
      return `add to ${file}: ${step.comment}`;
    case 'css-replace':
      return `replace the import of ${step.module} in ${file}`;
    case 'css-settings':
      return `set ${Object.keys(step.settings).join(' and ')} for ${step.module} in ${file}`;
    case 'hoist-uses':
      return `move the @use rules of ${file} to its top`;
    case 'json':
      return step.listItem
        ? `add ${itemOf(step.value)} to ${step.path.at(-1)} in ${file}`
        : `set ${step.path.join('.')} in ${file}${isScript(step.path, file) ? ` to: ${oneLine(itemOf(step.value))}` : ''}`;
    case 'page-attributes':
      return `set ${Object.keys(step.attributes).join(' and ')} on <${step.tag}> in ${file}`;
    case 'remove-links':
      return `remove the links to remote hosts from ${file}`;
  }
}
