// Oracle reads "x" as a name, and MySQL as a string. Where a name is plainly meant, the string
// would quietly keep other rows.

import { Refusal } from '../errors.js';
import type { Expr } from '../tree/nodes.js';
import type { Token } from './tokens.js';

type Written = Pick<Token, 'text' | 'at'> & { readonly type: string };

function isDoubleQuotedString({ type, text }: Written): boolean {
  return type === 'string' && text.startsWith('"');
}

function refuse({ text, at }: Written): never {
  const message = `${text} looks like a name, but this engine would read it as a string, unless sql_mode has ANSI_QUOTES. Put a name in backticks, and a string in single quotes.`;
  throw new Refusal('UNSUPPORTED_SYNTAX', message, at);
}

/** Refuses `"RN" > 5` after `ROWNUM "RN"`, and after `ROWNUM rn`, which is the same to Oracle. */
export function refuseAliasAsString(tokens: readonly Token[], aliases: ReadonlySet<Token>): void {
  const spellings = new Set(
    [...aliases].map(({ type, text }) => (type === 'word' ? `"${text.toUpperCase()}"` : text)),
  );
  const isName = (token: Token, index: number): boolean =>
    aliases.has(token) || tokens[index - 1]?.word === '.';
  const found = tokens.find(
    (token, index) =>
      isDoubleQuotedString(token) && spellings.has(token.text) && !isName(token, index),
  );
  if (found) refuse(found);
}

/** Refuses `ORDER BY "SALARY"`, which would sort nothing. */
export function refuseSortByString(key: Expr): void {
  if (key.kind === 'literal' && isDoubleQuotedString(key)) refuse(key);
}
