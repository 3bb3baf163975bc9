import { routerSources } from '../../recipes/app-routes.js';
import type { Step } from '../../recipes/schema.js';
import type { Edit } from '../../system/text-file.js';
import { entryPoints } from '../../workspace/configurations.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';
import { ENV_FILE, setVariable } from '../../secrets/env-file.js';

export type EditStep = Exclude<Step, { kind: 'install' | 'uninstall' | 'schematic' | 'command' }>;

export interface FileEdit {
  file: string;
  edit: Edit;
}

type CodeStep = Extract<
  Step,
  { kind: 'provider' | 'test-provider' | 'statement' | 'root-element' }
>;

export function isEditStep(step: Step): step is EditStep {
  return !['install', 'uninstall', 'schematic', 'command'].includes(step.kind);
}

async function codeEdits(step: CodeStep, workspace: Workspace): Promise<FileEdit[]> {
  const { addRootElement, addStatement, addTestProvider } = await import('../../code/edits.js');
  const { provideEverywhere } = await import('../../code/providers.js');
  const read = (file: string): string | undefined => fileText(workspace, file);
  const entry = workspace.project.entry.file;
  const rewrites =
    step.kind === 'statement'
      ? addStatement(step, read)
      : step.kind === 'provider'
        ? provideEverywhere(step, entryPoints(workspace.project), read)
        : step.kind === 'test-provider'
          ? addTestProvider(step, entry, read)
          : addRootElement(step, entry, read);
  return [...rewrites].map(([file, text]) => ({ file, edit: () => text }));
}

async function newFileText(file: string, text: string, workspace: Workspace): Promise<string> {
  if (!file.endsWith('.ts')) return text;
  const { inAppStyle } = await import('../../code/edits.js');
  return inAppStyle(text, workspace.project.entry.file, (path) => fileText(workspace, path));
}

/** The files that a step changes, each with a pure edit function. Parsers load only when needed. */
export async function editsFor(step: EditStep, workspace: Workspace): Promise<FileEdit[]> {
  switch (step.kind) {
    case 'provider':
    case 'test-provider':
    case 'statement':
    case 'root-element':
      return codeEdits(step, workspace);
    case 'route': {
      const { addRoute } = await import('../../code/routes.js');
      const rewrites = addRoute(step, routerSources(workspace), (file) =>
        fileText(workspace, file),
      );
      return [...rewrites].map(([file, text]) => ({ file, edit: () => text }));
    }
    case 'file': {
      const created = await newFileText(step.file, step.text, workspace);
      return [{ file: step.file, edit: (text) => text ?? created }];
    }
    case 'secret':
      return [{ file: ENV_FILE, edit: (text = '') => setVariable(text, step.name, step.value) }];
    case 'stylesheet': {
      const { addStylesheet } = await import('./json.js');
      const { project } = workspace;
      const edit: Edit = (text = '') => addStylesheet(text, project, step.path);
      return [{ file: project.configFile, edit }];
    }
    case 'json': {
      const { addBuildListItem, addListItem, buildOptionAt, setIfAbsent } =
        await import('./json.js');
      const { project } = workspace;
      const option = step.listItem && buildOptionAt(project, step.file, step.path);
      if (option) {
        const edit: Edit = (text = '') => addBuildListItem(text, project, option, step.value);
        return [{ file: step.file, edit }];
      }
      const change = step.listItem ? addListItem : setIfAbsent;
      const edit: Edit = (text = '{}\n') => change(text, step.file, step.path, step.value);
      return [{ file: step.file, edit }];
    }
    case 'css-import': {
      const { addImport } = await import('./css.js');
      return [{ file: step.file, edit: (text = '') => addImport(text, step.module, step.file) }];
    }
    case 'css-rules': {
      const { addRules } = await import('./css.js');
      return [{ file: step.file, edit: (text = '') => addRules(text, step.comment, step.css) }];
    }
    case 'css-replace': {
      const { replaceAtRule } = await import('./css.js');
      return [{ file: step.file, edit: (text) => text && replaceAtRule(text, step) }];
    }
    case 'css-settings': {
      const { addSettings } = await import('./css.js');
      return [{ file: step.file, edit: (text) => text && addSettings(text, step) }];
    }
    case 'hoist-uses': {
      const { hoistUses } = await import('./sass.js');
      return [{ file: step.file, edit: (text) => text && hoistUses(text) }];
    }
    case 'page-attributes': {
      const { addPageAttributes } = await import('./html.js');
      return [{ file: step.file, edit: (text) => text && addPageAttributes(text, step) }];
    }
    case 'remove-links': {
      const { removeLinks } = await import('./html.js');
      return [{ file: step.file, edit: (text) => text && removeLinks(text, step.addresses) }];
    }
  }
}
