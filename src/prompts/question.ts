import { IntegrateError } from '../system/errors.js';
import { listed, oneLine, quotedWord } from '../system/text.js';

const MAX_CHOICES = 30;

export interface Question {
  /** Only the question itself, without symbols, key help, default value or typed input. */
  text: string;
  kind: 'text' | 'password' | 'confirm' | 'select' | 'multi-select' | 'search';
  choices: string[];
}

const REPLY_FORMS: Record<Question['kind'], string> = {
  text: 'the text, or nothing for the default',
  password: 'the secret',
  confirm: 'yes or no',
  select: 'one of the choices',
  'multi-select': 'the choices, separated by commas',
  search: 'one of the choices',
};

/** The flag that answers this question, quoted for the shell. */
export function answerFlag(question: Question): string {
  // A final backslash would escape the "=", and a final "?" would loosen the pattern as a regex.
  const words = oneLine(question.text).replace(/[\s\\?:]+$/, '') || '^\\W*$';
  return `--answer ${quotedWord(`${words.replaceAll('=', '\\=')}=REPLY`)}`;
}

/** `how` gives the flag, or the whole command, that answers the question. */
export function answerHint({ kind }: Question, how: string): string {
  return `Run again ${how}, where REPLY is ${REPLY_FORMS[kind]}.`;
}

/** An installer asks a question that no `--answer` matches, and no user can be asked. */
export class NeedsInput extends IntegrateError {
  constructor(
    readonly question: Question,
    why?: string,
  ) {
    const { text, choices } = question;
    const offered = choices.length > 0 && `Choices: ${listed(choices, MAX_CHOICES)}.`;
    super(
      'needs-input',
      [`The installer asks "${text}".`, offered, why].filter(Boolean).join(' '),
      answerHint(question, `with ${answerFlag(question)}`),
    );
  }
}
