import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { editsFor, isEditStep } from '../../src/apply/edits/index.js';
import { CATALOG, findEntry } from '../../src/recipes/catalog/index.js';
import { makeRecipe } from '../../src/recipes/make-recipe.js';
import { editTextFile } from '../../src/system/text-file.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace } from './files.js';

export function recipeIn(workspace, name, options = {}, version = '22.0.0') {
  const context = { workspace, version, packages: ['it@1'], options, offline: true };
  return makeRecipe(findEntry(CATALOG, name), context);
}

export async function recipeOf(name, options = {}, files = {}) {
  return recipeIn(await readWorkspace(bareWorkspace(files)), name, options);
}

export const fileOf = ({ steps }, name) =>
  steps.find(({ kind, file }) => kind === 'file' && file.endsWith(name)).text;

/** Runs a file that a recipe writes, and returns its exports. `modules` serves its imports. */
export function runFile(text, modules, globals = {}) {
  const compilerOptions = { module: 'commonjs', target: 'es2022' };
  const exports = {};
  const require = (name) => modules[name];
  runInNewContext(ts.transpile(text, compilerOptions), {
    exports,
    require,
    URL,
    URLSearchParams,
    ...globals,
  });
  return exports;
}

/** Applies the steps that only edit files. */
export async function applyEdits(steps, workspace) {
  for (const step of steps.filter(isEditStep)) {
    for (const { file, edit } of await editsFor(step, workspace))
      editTextFile(join(workspace.root, file), edit);
  }
}
