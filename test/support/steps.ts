import { applySteps } from '../../dist/src/apply/steps.js';
import { parseSteps } from '../../dist/src/recipes/schema.js';
import { Originals } from '../../dist/src/record/originals.js';
import { Repository } from '../../dist/src/record/repository.js';
import { Transaction } from '../../dist/src/record/transaction.js';
import { Runner } from '../../dist/src/system/runner.js';
import { readWorkspace } from '../../dist/src/workspace/workspace.js';
import { folder } from './files.js';

/** Applies steps to a workspace in a transaction, as a run does, and returns what they worked with. */
export async function apply(root, steps) {
  const runner = new Runner({ cwd: root });
  const workspace = await readWorkspace(root);
  const repository = await Repository.open(runner);
  const transaction = new Transaction(workspace, repository, new Originals(folder()));
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const conversation = { answers: [], onAnswered: () => undefined };
  const context = { workspace, transaction, runner, conversation, warn, warnings };
  await applySteps(parseSteps(steps), context);
  return context;
}

/** A step that mocks a library's installer, and writes these files whole. */
export function installer(files) {
  const script = `for (const [path, content] of Object.entries(JSON.parse(process.argv[1]))) {
    fs.mkdirSync(require('path').dirname(path), { recursive: true });
    fs.writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  }`;
  return {
    kind: 'command',
    command: process.execPath,
    args: ['-e', script, JSON.stringify(files)],
  };
}
