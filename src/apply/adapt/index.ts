// Recipes and schematics assume a freshly generated app. This adapts their changes to the real one.
import { markTypeImports } from '../../code/type-imports.js';
import { syntaxOf } from '../../undo/outline.js';
import { LINKS_FOLDER } from '../../workspace/records.js';
import { importsVerbatim } from '../../workspace/tsconfig.js';
import { reread, type Workspace } from '../../workspace/workspace.js';
import { isJsonFile, keepLayout } from '../layout/index.js';
import { withNewAssets } from './assets.js';
import type { FileChanges } from './changes.js';
import { shareProviders, shareRules, withAddedListItems } from './configurations.js';
import { linkPackage, withHoistedPaths } from './hoisted.js';
import { dropRepeatedProviders } from './repeated-providers.js';

function keepLayouts(changes: FileChanges, filter: (file: string) => boolean): Promise<void> {
  return changes.rewrite(filter, (file, text, was) =>
    was === undefined ? text : keepLayout(file, was, text),
  );
}

/** Runs after a schematic or a command. `before` is the workspace as it was before that step. */
export async function adaptInstaller(
  before: Workspace,
  changes: FileChanges,
  installer: string,
): Promise<void> {
  await changes.transaction.keepFormats();
  await keepLayouts(changes, () => true);
  const workspace = await reread(before);
  const { project } = workspace;
  await changes.rewrite(
    (file) => file === project.configFile,
    (_, text) => withAddedListItems(text, before.project, project),
  );
  await dropRepeatedProviders(workspace, changes);
  await shareProviders(workspace, changes);
  await shareRules(await reread(before), changes, installer);
}

async function fixHoistedPaths(
  workspace: Workspace,
  changes: FileChanges,
  warn: (message: string) => void,
): Promise<void> {
  const linked = new Set<string>();
  await changes.rewrite(
    (file) =>
      isJsonFile(file) || /\.sass$/.test(file) || ['style', 'code'].includes(syntaxOf(file)),
    (file, text, was) => {
      const moved = withHoistedPaths(workspace, file, text, was);
      for (const name of moved.links) linked.add(name);
      return moved.text;
    },
  );
  for (const name of linked) {
    await linkPackage(workspace, changes.transaction, name);
    warn(
      `${name} is installed above the workspace, so its assets come through the link ${LINKS_FOLDER}/${name}. On Windows, a clone needs: git config core.symlinks true`,
    );
  }
}

/** Runs after any steps, including our own edits. */
export async function adaptSteps(
  before: Workspace,
  changes: FileChanges,
  warn: (message: string) => void,
): Promise<void> {
  const files = changes.files();
  if (files.length === 0) return;
  const workspace = await reread(before);
  const { configFile } = workspace.project;

  const created = files.filter((file) => changes.previousText(file) === undefined);
  await changes.write(
    configFile,
    withNewAssets(changes.currentText(configFile) ?? '', workspace, created),
  );
  await fixHoistedPaths(workspace, changes, warn);
  if (importsVerbatim(workspace))
    await changes.rewrite((file) => /(?<!\.d)\.m?ts$/.test(file), markTypeImports);
  await keepLayouts(changes, isJsonFile);
}
