import type { PlannedLibrary } from '../plan/plan.js';
import { findAnswer, parseAnswer } from '../prompts/answers.js';
import type { Conversation } from '../prompts/run-in-terminal.js';
import { answerFlag, answerHint, NeedsInput, type Question } from '../prompts/question.js';
import { namesCredential, namesServerSecret } from '../secrets/secrets.js';
import { IntegrateError } from '../system/errors.js';
import { shellWord } from '../system/text.js';
import type { Failure, LibraryResult } from '../run/result.js';
import type { Run } from '../run/run.js';

/** How a library's installers are answered. Each answer goes into team memory, unless it is a secret. */
export function conversationFor(
  run: Run,
  library: PlannedLibrary,
  result: LibraryResult,
): Conversation {
  const { secrets } = run.progress;
  const given = (run.options.answer ?? []).map(parseAnswer);
  const onAnswered = ({ text, kind }: Question, told: string | undefined): void => {
    const isSecret = kind === 'password' || (kind === 'text' && namesCredential(text));
    const typed = told ?? findAnswer(text, given)?.reply;
    if (isSecret && typed) {
      if (kind === 'password' || namesServerSecret(text))
        secrets.guard(`the answer to "${text}"`, typed);
      else secrets.suspect(typed);
    }
    const isSafe = !isSecret && told !== undefined && secrets.mask(told) === told;
    const reply = isSafe ? told : undefined;
    (result.answers ??= []).push(`${text.replaceAll('=', '\\=')}=${reply ?? 'REPLY'}`);
    run.memory.note(library.subject, {
      problem: `The installer asks: ${text}`,
      cause: 'It needs a choice that the workspace does not settle.',
      fix:
        reply === undefined
          ? 'The reply is not kept. Give it with --answer.'
          : `Reply: ${reply || 'the default'}`,
      lesson: { kind: 'answer', question: text, reply },
    });
  };
  return {
    answers: [...given, ...library.remembered.answers],
    handOver: run.options.handOver,
    onAnswered,
  };
}

export function rememberRollback(
  run: Run,
  library: PlannedLibrary,
  { code, message, hint }: Failure,
): void {
  if (code === 'interrupted' || code === 'disk-full') return;
  const { direct, word } = library.request;
  const general = (text: string): string =>
    direct && word ? text.replaceAll(word, library.name) : text;
  run.memory.note(library.subject, {
    problem: `It was rolled back (${code}).`,
    cause: general(message),
    fix: `None is known yet. ${general(hint)}`,
    lesson: { kind: 'failure' },
  });
}

/** Adds to an unanswered question the whole command that answers it. Other errors are unchanged. */
export function withCommand(error: unknown, { request, name }: PlannedLibrary): unknown {
  if (!(error instanceof NeedsInput)) return error;
  const flag = answerFlag(error.question);
  const command = `fam-integrate add ${shellWord(request.word ?? name)} --yes ${flag}`;
  return new IntegrateError(
    error.code,
    error.message,
    answerHint(error.question, `as: ${command}`),
  );
}
