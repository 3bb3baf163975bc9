import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { Originals } from '../../src/record/originals.js';
import { Repository } from '../../src/record/repository.js';
import { Transaction } from '../../src/record/transaction.js';
import { Runner } from '../../src/system/runner.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { folder, write } from './files.js';

/** A transaction on a real repository, without a run around it. */
export async function begin(root) {
  const runner = new Runner({ cwd: root });
  const repository = await Repository.open(runner);
  const workspace = await readWorkspace(root);
  const transaction = new Transaction(workspace, repository, new Originals(folder()));
  const commit = (paths, checks) => transaction.commit(paths, 'ours', runner, checks);
  return { transaction, repository, runner, workspace, commit };
}

export function hook(root, script) {
  write(root, { '.git/hooks/pre-commit': `#!/bin/sh\n${script}\n` });
  chmodSync(join(root, '.git/hooks/pre-commit'), 0o755);
}
