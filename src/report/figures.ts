export function duration(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(milliseconds < 1000 ? 1 : 0)}s`;
}

export function size(bytes: number): string {
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(2)} MB`;
}

/** Small changes are given in bytes, as "+0 kB" would read as none. */
export function growth(bytes: number): string {
  if (bytes === 0) return 'no change';
  const amount = Math.abs(bytes);
  return `${bytes > 0 ? '+' : '−'}${amount < 1e3 ? `${amount} B` : size(amount)}`;
}

export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
