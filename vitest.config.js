import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e'],
          maxWorkers: 2,
          testTimeout: 60_000,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/e2e/*.test.ts'],
          // One Angular build at a time, and after the unit tests.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          globalSetup: 'test/support/pack.ts',
          provide: { mode },
          testTimeout: 900_000,
          hookTimeout: 900_000,
        },
      },
    ],
  },
}));
