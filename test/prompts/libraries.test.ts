import { describe, test } from 'vitest';
import { ask, LIBRARIES, MANY, runNode, THEMES } from './support.js';

const theme = { kind: 'select', message: 'Which theme?', choices: THEMES };

describe.concurrent.each(LIBRARIES)('%s', (library) => {
  const short = { inquirer: { pageSize: 5 }, enquirer: { limit: 5 }, clack: { maxItems: 5 } }[
    library
  ];

  test('answers every kind of prompt in a row, and does not report the password', async ({
    expect,
  }) => {
    const { results, answered, output } = await ask(
      library,
      [
        { kind: 'text', message: 'Name?', initial: 'my-app' },
        { kind: 'password', message: 'Magic word?' },
        { kind: 'confirm', message: 'Animations?' },
        { kind: 'confirm', message: 'Typography?' },
        theme,
        { kind: 'multi-select', message: 'Parts?', choices: THEMES, initial: ['Azure Blue'] },
        { kind: 'search', message: 'Font?', choices: THEMES },
        { kind: 'text', message: 'Prefix?', initial: 'app' },
      ],
      [
        'name=shop',
        'magic=hunter2',
        'anim=true',
        'typo=n',
        'theme=rose',
        'parts=rose, red,azure',
        'font=blue',
        'prefix=',
      ],
    );
    expect(results).toEqual([
      'shop',
      'hunter2',
      true,
      false,
      'Rose, Red',
      expect.anything(),
      'Azure Blue',
      'app',
    ]);
    expect(results[5].toSorted()).toEqual(['Azure', 'Rose, Red']);
    expect(answered).toEqual([
      ['Name?', 'text', 'shop'],
      ['Magic word?', 'password', undefined],
      ['Animations?', 'confirm', 'true'],
      ['Typography?', 'confirm', 'n'],
      ['Which theme?', 'select', 'rose'],
      ['Parts?', 'multi-select', 'rose, red,azure'],
      ['Font?', 'search', 'blue'],
      ['Prefix?', 'text', ''],
    ]);
    expect(output).not.toContain('\x1b');
  });

  test('reaches and unticks choices that are scrolled out of view', async ({ expect }) => {
    const many = { choices: MANY, ...short };
    const { results } = await ask(
      library,
      [
        { kind: 'select', message: 'One?', ...many },
        { kind: 'multi-select', message: 'Some?', initial: ['Item 12'], ...many },
        { kind: 'multi-select', message: 'None?', choices: THEMES, initial: ['Cyan'] },
      ],
      ['^one=item 14', 'some=Item 15', 'none='],
    );
    expect(results).toEqual(['Item 14', ['Item 15'], []]);
  });

  test('answers a repeated question, and reads long ones whole', async ({ expect }) => {
    const long = `${'Think of a few more words. '.repeat(14)}Which then?`;
    const name = { kind: 'text', message: 'Name?' };
    const { results, answered } = await ask(
      library,
      [
        name,
        name,
        { ...theme, message: long },
        { kind: 'text', message: `Two\nlines?` },
        { kind: 'confirm', message: `Now ${long}` },
      ],
      ['^now=yes', 'name=a\x03b\rc\x1b[A', 'which then=cyan', 'two lines=x'],
    );
    expect(results).toEqual(['ab c', 'ab c', 'Cyan', 'x', true]);
    expect(answered.map(([text]) => text)).toEqual([
      'Name?',
      'Name?',
      long,
      'Two lines?',
      `Now ${long}`,
    ]);
  });

  test('stops at an unknown question, with all of its choices', async ({ expect }) => {
    await expect(ask(library, [theme], ['other=1'])).rejects.toMatchObject({
      code: 'needs-input',
      question: { text: 'Which theme?', kind: 'select', choices: THEMES },
      hint: expect.stringContaining("--answer 'Which theme=REPLY'"),
    });
  });

  test('refuses a reply that fits several choices', async ({ expect }) => {
    await expect(ask(library, [theme], ['theme=az'])).rejects.toThrow('any of Azure, Azure Blue');
  });

  test('stops when the installer rejects the reply', async ({ expect }) => {
    const asking = ask(library, [{ kind: 'text', message: 'Name?', refused: 'x' }], ['name=x']);
    await expect(asking).rejects.toThrow('rejected the reply: That will not do');
  });
});

describe.concurrent('variants', () => {
  test('sets toggles either way, whatever their labels', async ({ expect }) => {
    const { results } = await ask(
      'enquirer',
      [
        { kind: 'toggle', message: 'First?' },
        { kind: 'toggle', message: 'Second?', initial: true, enabled: 'On', disabled: 'Off' },
        { library: 'clack', kind: 'confirm', message: 'Third?', active: 'Sure', inactive: 'Later' },
      ],
      ['first=yes', 'second=no', 'third=later'],
    );
    expect(results).toEqual([true, false, false]);
  });

  test('skips separators and hints, and wraps at the end of a list', async ({ expect }) => {
    const { results } = await ask(
      'classic',
      [
        { ...theme, separator: 2 },
        { library: 'clack', ...theme, kind: 'multi-select', hint: 'cyan', initial: ['Azure'] },
        {
          library: 'inquirer',
          kind: 'select',
          message: 'One?',
          choices: MANY,
          initial: 'Item 14',
          loop: false,
        },
        {
          library: 'inquirer',
          kind: 'text',
          message: 'Name?',
          initial: 'app',
          prefill: 'editable',
        },
      ],
      ['theme=cyan', 'one=item 2', 'name=shop'],
    );
    expect(results).toEqual(['Cyan', ['Cyan'], 'Item 2', 'shop']);
  });

  test('reads a list under a custom mark, and a searchable list of boxes', async ({ expect }) => {
    const { results, answered } = await ask(
      'inquirer',
      [
        { ...theme, theme: { prefix: '🎨' } },
        { library: 'enquirer', ...theme, prefix: '' },
        { library: 'clack', ...theme, kind: 'autocompleteMultiselect' },
      ],
      ['theme=cyan'],
    );
    expect(results).toEqual(['Cyan', 'Cyan', ['Cyan']]);
    expect(answered.map(([text]) => text)).toEqual(Array(3).fill('Which theme?'));
  });

  test('waits for a slow validation, and takes a long reply and a cleared screen', async ({
    expect,
  }) => {
    const script = `
      import { input } from '@inquirer/prompts';
      const validate = () => new Promise((resolve) => setTimeout(resolve, 700, true));
      const first = await input({ message: 'Name?', validate });
      console.clear();
      console.log((first + (await input({ message: 'Name?' }))).length);`;
    const { output, answered } = await runNode(
      ['--input-type=module', '-e', script],
      [`name=${'x'.repeat(700)}`],
    );
    expect(output).toMatch(/\n1400$/);
    expect(answered.map(([text]) => text)).toEqual(['Name?', 'Name?']);
  });

  test.for(['select', 'multi-select', 'search'])(
    'refuses what a %s lacks',
    async (kind, { expect }) => {
      const asking = ask('inquirer', [{ ...theme, kind }], ['theme=green']);
      await expect(asking).rejects.toThrow(/Choices: Azure, .*"green" matches no choice/);
    },
  );

  test('answers bare readline questions', async ({ expect }) => {
    const messages = [
      'Name: ',
      'Continue? [y/N] ',
      'Ok to proceed? (y) ',
      'Port: (4200) ',
      'Sure (yes/no)? ',
    ];
    const { results, answered } = await ask(
      'readline',
      messages.map((message) => ({ message })),
      ['name=shop', 'continue=false', 'proceed=yes', 'port=', 'sure=y'],
    );
    expect(results).toEqual(['shop', 'n', 'y', '', 'yes']);
    expect(answered.map(([text]) => text)).toEqual([
      'Name',
      'Continue?',
      'Ok to proceed?',
      'Port',
      'Sure',
    ]);
  });

  test('does not loop on a bare question that keeps coming back', async ({ expect }) => {
    const asking = ask('readline', [{ message: 'Name: ', refused: 'x' }], ['name=x']);
    await expect(asking).rejects.toThrow('keeps asking');
  });
});
