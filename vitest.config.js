import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    // One Angular build at a time.
    fileParallelism: false,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e'],
          testTimeout: 60_000,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/e2e/*.test.ts'],
          globalSetup: 'test/support/pack.ts',
          provide: { mode },
          testTimeout: 900_000,
          hookTimeout: 900_000,
        },
      },
    ],
  },
}));
