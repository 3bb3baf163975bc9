// Asks what its argument describes, with the real libraries, and prints the results as JSON.
const refusing = (refused, accepted) => (value) =>
  refused !== undefined && String(value) === refused ? 'That will not do' : accepted;
const containing = (choices, term = '') =>
  choices.filter((choice) => choice.toLowerCase().includes(term.toLowerCase()));

const libraries = {
  async inquirer({ kind, message, choices = [], initial, refused, ...rest }) {
    const prompts = await import('@inquirer/prompts');
    const name = { text: 'input', 'multi-select': 'checkbox' }[kind] ?? kind;
    return prompts[name]({
      message,
      default: initial,
      choices: choices.map((value) => ({ value, checked: initial?.includes(value) })),
      source: (term) => containing(choices, term),
      validate: refusing(refused, true),
      ...rest,
    });
  },
  async classic({ kind, message, choices, initial, separator }) {
    const { default: inquirer } = await import('inquirer');
    const type = { text: 'input', select: 'list', 'multi-select': 'checkbox' }[kind] ?? kind;
    if (separator) choices.splice(separator, 0, new inquirer.Separator());
    return (await inquirer.prompt([{ type, name: 'it', message, choices, default: initial }])).it;
  },
  async enquirer({ kind, refused, ...rest }) {
    const { default: enquirer } = await import('enquirer');
    const type = { text: 'input', 'multi-select': 'multiselect', search: 'autocomplete' }[kind];
    const validate = refusing(refused, true);
    return (await enquirer.prompt({ type: type ?? kind, name: 'it', validate, ...rest })).it;
  },
  async clack({ kind, choices = [], initial, refused, hint, ...rest }) {
    const prompts = await import('@clack/prompts');
    const name = { 'multi-select': 'multiselect', search: 'autocomplete' }[kind] ?? kind;
    return prompts[name]({
      options: choices.map((value) => ({ value, label: value, hint })),
      [kind === 'multi-select' ? 'initialValues' : 'initialValue']: initial,
      validate: refusing(refused, undefined),
      required: false,
      ...rest,
    });
  },
  async readline({ message, refused }) {
    const { createInterface } = await import('node:readline/promises');
    const lines = createInterface({ input: process.stdin, output: process.stdout });
    let reply;
    do reply = await lines.question(message);
    while (reply === refused);
    lines.close();
    return reply;
  },
};

const results = [];
for (const { library, ...prompt } of JSON.parse(process.argv[2])) {
  results.push(await libraries[library](prompt));
}
console.log(`RESULTS ${JSON.stringify(results)}`);
