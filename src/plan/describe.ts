import type { Step } from '../recipes/schema.js';

/** A step in a line of the plan. */
export function describeStep(step: Step): string {
  switch (step.kind) {
    case 'install':
      return `install ${step.packages.join(' ')}${step.dev ? ' (dev)' : ''}`;
    case 'uninstall':
      return `uninstall ${step.packages.join(' ')}, which only sets the app up`;
    case 'schematic':
      return `run the schematic ${step.collection}:${step.name}`;
    case 'stylesheet':
      return `load the stylesheet ${step.path}`;
    case 'css-import':
      return `import ${step.module} in ${step.file}`;
    case 'css-rules':
      return `add to ${step.file}: ${step.comment}`;
    case 'json':
      return `set ${step.path.join('.')} in ${step.file}`;
    case 'remove-links':
      return `take links to outside hosts out of ${step.file}`;
  }
}
