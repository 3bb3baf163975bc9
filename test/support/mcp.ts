import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { onTestFinished } from 'vitest';

export async function connect(node, bin, cwd, env) {
  const client = new Client({ name: 'test', version: '1.0.0' });
  await client.connect(new StdioClientTransport({ command: node, args: [bin, 'mcp'], cwd, env }));
  onTestFinished(() => client.close());
  const progress = [];
  // As an agent does, within the 60 s that the client gives each call.
  const call = async (name, args = {}) => {
    const answer = await client.callTool(
      { name, arguments: args },
      { onprogress: ({ message }) => progress.push(message) },
    );
    const id = answer.structuredContent?.run?.id;
    return id === undefined ? answer : call('run_result', { id });
  };
  return { client, call, progress };
}
