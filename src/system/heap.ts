import { setFlagsFromString } from 'node:v8';

/** With plenty of RAM, V8 grows its young generation by over 100 MB, which does not speed up a process that mostly waits. */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}
