type Factory = (options: Record<string, unknown>) => () => Promise<void>;

// The CLI loads this with `require`, and treats a load failure as success with no schematic. So it
// imports nothing until it runs. It does not use the Tree, because the CLI would format the Tree's
// changes after our last commit.
function factoryOf(command: 'add' | 'remove'): Factory {
  return (options) => async () => {
    const { runFromSchematic } = await import('../src/cli/schematic.js');
    await runFromSchematic(command, options);
  };
}

export = { add: factoryOf('add'), remove: factoryOf('remove') };
