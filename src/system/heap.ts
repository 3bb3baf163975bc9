import { setFlagsFromString } from 'node:v8';

/** With much RAM, V8 grows its space for new objects by over 100 MB, which buys a mostly waiting process no speed. */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}
