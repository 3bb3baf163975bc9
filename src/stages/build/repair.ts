// A repair that may not help, and can then be taken back.
import { isEditStep } from '../../apply/edits/index.js';
import type { Repair } from '../../recipes/schema.js';
import { fileText } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';
import { makeRepair } from './build-and-repair.js';

export interface TrialRepair {
  rule: Repair;
  fault: string;
  /** The files that were touched before it, as they were then. */
  before: Map<string, string | undefined>;
}

export async function tryRepair(
  attempt: Attempt,
  rule: Repair,
  fault: string,
): Promise<TrialRepair> {
  const before = new Map(
    attempt.transaction.touched().map((file) => [file, fileText(attempt.workspace, file)]),
  );
  await makeRepair(attempt, rule);
  return { rule, fault, before };
}

/** An edit that did not help has no place in the commit. */
export async function undoRepair(
  { transaction, result }: Attempt,
  { rule, before }: TrialRepair,
): Promise<void> {
  if (!rule.steps.every(isEditStep)) return;
  for (const file of transaction.touched()) {
    const text = before.get(file) ?? transaction.textBefore(file);
    if (text !== undefined) await transaction.edit(file, () => text);
  }
  result.repairs = result.repairs?.filter((says) => says !== rule.says);
}
