import { test } from 'vitest';
import { runNode } from './support.js';

const write = (text) => `process.stdout.write(${JSON.stringify(text)});`;
const clack = (calls) => `import('@clack/prompts').then((clack) => { ${calls} });`;
const READ_LINES = 'const lines = require("readline").createInterface({ input: process.stdin });';

test.concurrent.for([
  ['progress without a newline', write('Installing packages...'), 5500],
  ['a finished line with a question mark', write('? Did you know?\n'), 5500],
  ['a frozen spinner', write('\x1b[?25l⠋ Resolving: '), 5500],
  ['a spinner', clack('clack.log.success("Ready?"); clack.spinner().start("Fetching:")'), 2000],
  ['a closing message', clack('clack.log.success("Ready?"); clack.outro("Bye")'), 2000],
  ['progress that ends with a colon', write('Resolving: '), 2500],
])('does not mistake %s for a question', async ([, script, ms], { expect }) => {
  const outcome = await runNode(['-e', `${script} setTimeout(() => process.exit(0), ${ms})`]);
  expect(outcome.ok).toBe(true);
});

test.concurrent(
  'takes a bare line for a question once it has stood for long',
  async ({ expect }) => {
    const running = runNode(['-e', write('Name: ') + READ_LINES]);
    await expect(running).rejects.toMatchObject({ question: { text: 'Name', kind: 'text' } });
  },
);

test.concurrent(
  'answers a shell script, and knows a secret by its missing echo',
  async ({ expect }) => {
    const shell =
      'printf "Name: "; read a; stty -echo; printf "Word: "; read b; echo; echo "$a+$b"';
    const script = `require('child_process').execSync(${JSON.stringify(shell)}, { stdio: 'inherit' })`;
    const { output, answered } = await runNode(['-e', script], ['name=shop', 'word=x']);
    expect(output).toContain('shop+x');
    expect(answered).toEqual([
      ['Name', 'text', 'shop'],
      ['Word', 'password', undefined],
    ]);
  },
);

test.concurrent(
  'stops when a bare question returns after a validation error',
  async ({ expect }) => {
    const script = `${write('Name: ')} ${READ_LINES} lines.on('line', () => { ${write('Invalid name\nName: ')} })`;
    await expect(runNode(['-e', script], ['name=x'])).rejects.toThrow('the reply: Invalid name');
  },
);
