import type { Step } from '../../recipes/schema.js';
import type { Edit } from '../../system/text-file.js';
import type { Project } from '../../workspace/project.js';
import { ANGULAR_FILE } from '../../workspace/workspace.js';

export type EditStep = Exclude<Step, { kind: 'install' | 'uninstall' | 'schematic' }>;

export function isEditStep(step: Step): step is EditStep {
  return !['install', 'uninstall', 'schematic'].includes(step.kind);
}

/** The file that a step changes, and the pure edit. Parsers load only when a step needs them. */
export async function editFor(
  step: EditStep,
  project: Project,
): Promise<{ file: string; edit: Edit }> {
  switch (step.kind) {
    case 'stylesheet': {
      const { addStylesheet } = await import('./json.js');
      const edit: Edit = (text = '') => addStylesheet(text, ANGULAR_FILE, project, step.path);
      return { file: ANGULAR_FILE, edit };
    }
    case 'json': {
      const { addListItem, setIfAbsent } = await import('./json.js');
      const change = step.listItem ? addListItem : setIfAbsent;
      return {
        file: step.file,
        edit: (text = '{}\n') => change(text, step.file, step.path, step.value),
      };
    }
    case 'css-import': {
      const { addImport } = await import('./css.js');
      return { file: step.file, edit: (text = '') => addImport(text, step.module, step.file) };
    }
    case 'css-rules': {
      const { addRules } = await import('./css.js');
      return { file: step.file, edit: (text = '') => addRules(text, step.comment, step.css) };
    }
    case 'remove-links': {
      const { removeLinks } = await import('./html.js');
      return { file: step.file, edit: (text) => text && removeLinks(text, step.addresses) };
    }
  }
}
