import { fileURLToPath } from 'node:url';
import { parseAnswer } from '../../src/prompts/answers.js';
import { runInTerminal } from '../../src/prompts/run-in-terminal.js';
import { Runner } from '../../src/system/runner.js';

const INSTALLER = fileURLToPath(new URL('installer.mjs', import.meta.url));

export const LIBRARIES = ['inquirer', 'enquirer', 'clack'];
export const THEMES = ['Azure', 'Azure Blue', 'Rose, Red', 'Cyan'];
export const MANY = Array.from({ length: 16 }, (_, index) => `Item ${index + 1}`);

/** Runs Node in a terminal. `answered` lists what was reported as accepted. */
export async function runNode(args, answers = [], { handOver, ...settings } = {}) {
  const answered = [];
  const runner = new Runner({ cwd: import.meta.dirname, timeoutSeconds: 40, ...settings });
  const result = await runInTerminal(runner, process.execPath, args, {
    answers: answers.map(parseAnswer),
    handOver,
    onAnswered: ({ text, kind }, reply) => answered.push([text, kind, reply]),
  });
  return { ...result, answered };
}

/** Has a library ask the prompts. `results` is what the installer received. */
export async function ask(library, prompts, answers, settings) {
  const described = JSON.stringify(prompts.map((prompt) => ({ library, ...prompt })));
  const outcome = await runNode([INSTALLER, described], answers, settings);
  const results = /RESULTS (.*)/.exec(outcome.output)?.[1];
  return { ...outcome, results: results ? JSON.parse(results) : outcome.output };
}
