import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import xterm from '@xterm/headless';
import { test } from 'vitest';
import { Screen } from '../../src/prompts/screen.js';
import { ask, LIBRARIES, MANY, THEMES } from './support.js';

const DOWN = '\x1b[B';

/** Someone at a narrow terminal, who takes one turn each time that it is handed over. */
function person(...turns) {
  const size = { cols: 40, rows: 12 };
  const screen = new Screen(new xterm.Terminal({ ...size, allowProposedApi: true }));
  const input = Object.assign(new PassThrough(), {
    isTTY: true,
    isRaw: false,
    setRawMode: (isRaw) => (input.isRaw = isRaw),
  });
  const output = Object.assign(new PassThrough(), { columns: size.cols, rows: size.rows });
  output.on('data', (chunk) => screen.write(chunk));
  const handOver = () => {
    const turn = turns.shift();
    output.once('data', () => (typeof turn === 'string' ? input.write(turn) : turn(input)));
    return { input, output, done: () => {} };
  };
  return { handOver, input, screen };
}

test.concurrent.for(LIBRARIES)(
  'hands over only the unknown prompts of %s, and reads the replies',
  async (library, { expect }) => {
    const { handOver, input, screen } = person(
      'shop\r',
      `${DOWN}\r`,
      ` ${DOWN}${DOWN} \r`,
      'hunter2\r',
      library === 'inquirer' ? 'n\r' : 'n',
    );
    const { results, answered } = await ask(
      library,
      [
        { kind: 'text', message: 'What is the name that this project should go by?' },
        { kind: 'text', message: 'Known?' },
        { kind: 'select', message: 'One?', choices: MANY },
        { kind: 'multi-select', message: 'Parts?', choices: THEMES },
        { kind: 'password', message: 'Magic word?' },
        { kind: 'confirm', message: 'Sure?' },
      ],
      ['known=yes'],
      { handOver },
    );
    expect(results).toEqual(['shop', 'yes', 'Item 2', ['Azure', 'Rose, Red'], 'hunter2', false]);
    expect(answered.map(([, , reply]) => reply)).toEqual([
      'shop',
      'yes',
      'Item 2',
      'Azure, Rose, Red',
      undefined,
      'no',
    ]);
    expect([input.isRaw, input.isPaused(), input.listenerCount('data')]).toEqual([false, true, 0]);
    await screen.drawn();
    expect(screen.view().cursor).toMatchObject({ hidden: false, offset: 0 });
    expect(
      screen
        .transcript()
        .split('RESULTS')[0]
        .match(/What is the name|One\?|Parts\?|Item \d+/g),
    ).toEqual(['What is the name', 'One?', 'Item 2', 'Parts?']);
  },
);

test.concurrent('pauses the timeout while a person answers', async ({ expect }) => {
  const { handOver } = person((input) => sleep(5000).then(() => input.write('shop\r')));
  const { answered } = await ask('readline', [{ message: 'Name: ' }], [], {
    handOver,
    timeoutSeconds: 5,
  });
  expect(answered).toEqual([['Name', 'text', 'shop']]);
});

test.concurrent('lets a person correct a reply that was rejected', async ({ expect }) => {
  const prompts = [{ kind: 'text', message: 'Name?', refused: 'x' }];
  const { answered } = await ask('clack', prompts, ['name=x'], person('y\r'));
  expect(answered).toEqual([['Name?', 'text', 'xy']]);
});

test.concurrent('passes Ctrl-C on to the installer', async ({ expect }) => {
  const outcome = await ask('inquirer', [{ kind: 'text', message: 'Name?' }], [], person('\x03'));
  expect(outcome).toMatchObject({ ok: false, answered: [] });
});

test.concurrent('gives up when the input ends', async ({ expect }) => {
  const asking = ask(
    'readline',
    [{ message: 'Name: ' }],
    [],
    person((input) => input.end()),
  );
  await expect(asking).rejects.toMatchObject({ code: 'needs-input' });
});
