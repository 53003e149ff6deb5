// Finds which tokens are placeholders, and which bind value each takes.

import type { Placeholder, Syntax } from '../dialect.js';
import { WORDS_BEFORE_VALUES } from './keywords.js';
import { endOf, type Token } from './tokens.js';

/** Which value each placeholder takes: an index into an array, or a key of an object. */
export type Slots = ReadonlyMap<Token, number | string>;

function endsOperand(token: Token | undefined): boolean {
  if (!token) return false;
  if (token.type === 'symbol') return token.word === ')' || token.word === ']';
  return !WORDS_BEFORE_VALUES.has(token.word);
}

function hasStyle(token: Token, style: Placeholder): boolean {
  if (style === '?') return token.text === '?';
  return token.text.startsWith(style) && /^\d+$/.test(token.text.slice(style.length));
}

/**
 * In hand-written SQL any style is a placeholder, except the JSON operator `?` and the colon in
 * `a[1:n]`.
 */
function looksLikePlaceholder(token: Token, previous: Token | undefined, syntax: Syntax): boolean {
  if (token.type === 'variable') return !!syntax.bracketNames && hasStyle(token, '@p');
  if (token.type !== 'placeholder') return false;
  if (!endsOperand(previous)) return true;
  if (token.text.startsWith('?')) return !syntax.postgres;
  return !token.text.startsWith(':') || endOf(previous!) < token.at;
}

/**
 * Finds the placeholders. A builder passes the `style` that it writes, and then the only other
 * placeholder is a `:name` that it left unbound.
 */
export function findSlots(
  tokens: readonly Token[],
  syntax: Syntax,
  style: Placeholder | undefined,
): Slots {
  let found = tokens.filter((token, index) => {
    const previous = tokens[index - 1];
    if (style && hasStyle(token, style)) return true;
    const mayCount = !style || (token.text.startsWith(':') && previous?.word !== '[');
    return mayCount && looksLikePlaceholder(token, previous, syntax);
  });
  if (syntax.postgres && found.some((token) => hasStyle(token, '$'))) {
    found = found.filter((token) => hasStyle(token, '$'));
  }
  return new Map(
    found.map((token, index) => {
      if (token.text === '?') return [token, index];
      const name = token.text.replace(/^(?:@p|\W)\s*/, '');
      return [token, /^\d+$/.test(name) ? Number(name) - 1 : name];
    }),
  );
}
