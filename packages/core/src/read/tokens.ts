// The tokenizer, which follows each engine's rules for quotes, comments and placeholders.

import type { Syntax } from '../dialect.js';
import { Refusal } from '../errors.js';
import { matchAt, postgresOperatorAt, symbolAt } from './operators.js';

export type TokenType =
  'word' | 'quoted' | 'string' | 'number' | 'placeholder' | 'variable' | 'symbol' | 'hint';

export interface Token {
  readonly type: TokenType;
  readonly text: string;
  /** A word in lower case, or a symbol. Empty for the other types, so it is safe to match on. */
  readonly word: string;
  readonly at: number;
}

const SPACE = /\s+/y;
const REST_OF_LINE = /[^\r\n]*/y;
// A name takes all but white space and ASCII punctuation. `\p{L}` would triple the import time.
const WORD = /[A-Za-z_\x80-\uffff][^\s\0-#%-/:-@[-^`{-\x7f]*/y;
const WORD_WITH_HASH = /[A-Za-z_#\x80-\uffff][^\s\0-"%-/:-@[-^`{-\x7f]*/y;
const NUMBER = /0[xXbBoO][\da-fA-F_]+|(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const PLACEHOLDER = /\?\d*|\$\d+|:[^\s\0-/:-@[-^`{-\x7f]+/y;
/** In Oracle a bind's name may have `#` and `$`, and white space may follow its colon. */
const ORACLE_PLACEHOLDER = /\?\d*|\$\d+|:\s*[^\s\0-/:-@[-^`{-\x7f][^\s\0-"%-/:-@[-^`{-\x7f]*/y;
const VARIABLE = /(?:@@?|\$)[^\s\0-#%-\-/:-@[-^`{-\x7f]+|@(?:`[^`]*`|'[^']*')/y;
const STRING_PREFIX = /(?:[nNxXbBeE]|[uU]&|_[a-z\d]+)(?=')|[uU]&(?=")/y;
const DELIMITED_STRING = /[nN]?[qQ]'(.)/y;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$/y;
export const CLOSERS: Record<string, string> = { '[': ']', '(': ')', '{': '}', '<': '>' };

function unterminated(what: string, at: number): never {
  throw new Refusal('UNTERMINATED_SQL', `This ${what} never ends. Close it.`, at);
}

/** The end of a quoted run that opens at `at`. A doubled closer stands for itself. */
function endOfQuoted(sql: string, at: number, closer: string, backslashes: boolean): number {
  for (let index = at + 1; index < sql.length; index++) {
    if (backslashes && sql[index] === '\\') index++;
    else if (sql[index] === closer && sql[++index] !== closer) return index;
  }
  return unterminated(closer === "'" ? 'string' : 'quoted name', at);
}

function endOfDelimited(sql: string, at: number, opener: string, closer: string): number {
  const end = sql.indexOf(closer, at + opener.length);
  return end < 0 ? unterminated('string', at) : end + closer.length;
}

function endOfBlockComment(sql: string, at: number, syntax: Syntax): number {
  const marks = syntax.nestedComments ? /\/\*|\*\//g : /\*\//g;
  marks.lastIndex = at + 2;
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(sql) ?? unterminated('comment', at);
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

function startsLineComment(sql: string, at: number, syntax: Syntax): boolean {
  if (!syntax.mysql) return sql.startsWith('--', at);
  if (!sql.startsWith('--', at)) return sql[at] === '#';
  // MySQL reads `5--1` as a subtraction. Dashes that open a line are a comment all the same.
  const before = sql.slice(Math.max(0, at - 200), at);
  return /\s/.test(sql[at + 2] ?? ' ') || /(?:^|[\r\n])[^\S\r\n]*$/.test(before);
}

function quotedAt(sql: string, at: number, syntax: Syntax): [TokenType, number] | undefined {
  const delimited = syntax.oracle && matchAt(DELIMITED_STRING, sql, at);
  if (delimited) {
    const mark = delimited.at(-1)!;
    return ['string', endOfDelimited(sql, at, delimited, `${CLOSERS[mark] ?? mark}'`)];
  }
  const dollars = syntax.postgres && sql[at] === '$' && matchAt(DOLLAR_QUOTE, sql, at);
  if (dollars) return ['string', endOfDelimited(sql, at, dollars, dollars)];

  const prefix = matchAt(STRING_PREFIX, sql, at) ?? '';
  const start = at + prefix.length;
  const quote = sql[start];
  if (quote === "'" || (quote === '"' && syntax.mysql)) {
    const backslashes = syntax.mysql || (syntax.postgres && prefix.toLowerCase() === 'e');
    return ['string', endOfQuoted(sql, start, quote, backslashes ?? false)];
  }
  if (quote === '"' || (quote === '`' && syntax.backticks)) {
    return ['quoted', endOfQuoted(sql, start, quote, false)];
  }
  if (quote === '[' && syntax.bracketNames) return ['quoted', endOfQuoted(sql, start, ']', false)];
  return undefined;
}

function unquotedAt(sql: string, at: number, syntax: Syntax): [TokenType, string] {
  const word = matchAt(syntax.postgres || syntax.mysql ? WORD : WORD_WITH_HASH, sql, at);
  if (word) return ['word', word];
  const number = matchAt(NUMBER, sql, at);
  // MySQL's names may start with digits, as `2fa` does.
  const rest =
    number && syntax.mysql && /^\d+$/.test(number) && matchAt(WORD, sql, at + number.length);
  if (number) return rest && /^\S/.test(rest) ? ['word', number + rest] : ['number', number];
  const operator = syntax.postgres && postgresOperatorAt(sql, at);
  if (operator) return ['symbol', operator];
  const placeholder = matchAt(syntax.oracle ? ORACLE_PLACEHOLDER : PLACEHOLDER, sql, at);
  if (placeholder) return ['placeholder', placeholder];
  const variable = matchAt(VARIABLE, sql, at);
  return variable ? ['variable', variable] : ['symbol', symbolAt(sql, at)];
}

/** Splits SQL into tokens. Comments are dropped, but for hints and MySQL's executable ones. */
export function* tokenize(sql: string, syntax: Syntax): Generator<Token> {
  const tokenAt = (at: number): [TokenType | 'skip', number] => {
    const space = matchAt(SPACE, sql, at);
    if (space) return ['skip', at + space.length];
    if (startsLineComment(sql, at, syntax)) {
      return ['skip', at + matchAt(REST_OF_LINE, sql, at)!.length];
    }
    if (sql.startsWith('/*', at)) {
      const kept = sql[at + 2] === '+' || (syntax.mysql && /^M?!/.test(sql.slice(at + 2, at + 4)));
      return [kept ? 'hint' : 'skip', endOfBlockComment(sql, at, syntax)];
    }
    const quoted = quotedAt(sql, at, syntax);
    if (quoted) return quoted;
    const [type, text] = unquotedAt(sql, at, syntax);
    return [type, at + text.length];
  };

  for (let at = 0; at < sql.length;) {
    const [type, end] = tokenAt(at);
    if (type !== 'skip') {
      const text = sql.slice(at, end);
      const word = type === 'word' || type === 'symbol' ? text.toLowerCase() : '';
      yield { type, text, word, at };
    }
    at = end;
  }
}

export function endOf(token: Token): number {
  return token.at + token.text.length;
}
