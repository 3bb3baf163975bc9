import { doctor, type DoctorOptions, type Finding } from '../commands/doctor.js';
import { Renderer } from './renderer.js';
import { printResult, type OutputFlags } from './output.js';

const MARKS = { ok: '✓', warning: '▲', error: '✖' };

function linesOf({ topic, level, message, fix }: Finding): string[] {
  const [first, ...rest] = message.split('\n');
  return [
    `${MARKS[level]} ${topic}: ${first}`,
    ...[...rest, ...(fix ? [`→ ${fix}`] : [])].map((line) => `  ${line}`),
  ];
}

export async function runDoctor(flags: DoctorOptions & OutputFlags): Promise<number> {
  const diagnosis = await doctor(flags);
  if (!flags.json) new Renderer(process.stdout).say(diagnosis.findings.flatMap(linesOf));
  return printResult(diagnosis, [], flags);
}
