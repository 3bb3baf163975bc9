type Factory = (options: Record<string, unknown>) => () => Promise<void>;

// The CLI loads this with `require`, and takes a failure to load for "no schematic here", with
// success. So it imports nothing until it runs. It leaves the Tree alone: the CLI would format what
// changed there after our last commit.
function factoryOf(command: 'add' | 'remove'): Factory {
  return (options) => async () => {
    const { runFromSchematic } = await import('../src/cli/schematic.js');
    await runFromSchematic(command, options);
  };
}

export = { add: factoryOf('add'), remove: factoryOf('remove') };
