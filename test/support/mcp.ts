import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { onTestFinished } from 'vitest';

export async function connect(node, bin, cwd, env) {
  const client = new Client({ name: 'test', version: '1.0.0' });
  await client.connect(new StdioClientTransport({ command: node, args: [bin, 'mcp'], cwd, env }));
  onTestFinished(() => client.close());
  const progress = [];
  const call = (name, args = {}) =>
    client.callTool(
      { name, arguments: args },
      { timeout: 600_000, onprogress: ({ message }) => progress.push(message) },
    );
  return { client, call, progress };
}
