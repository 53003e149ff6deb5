// Cheap tests, before any parsing, of whether a statement may use the ROWNUM pseudocolumn.

import { Refusal } from '../errors.js';
import type { Token } from './tokens.js';

/**
 * What builder methods write for ROWNUM. No alias can capture it, and on an instance that was not
 * hooked the database rejects it with a message that names the cure.
 */
export const ROWNUM_MARKER = 'rownum_needs_withRownum';
export const MARKER_WORD = ROWNUM_MARKER.toLowerCase();

const MENTION = /rownum/i;

/** Whether the text has the word at all. This test is cheap enough to run on every statement. */
export function mentionsRownum(sql: string): boolean {
  return MENTION.test(sql);
}

/** The first token that could be the pseudocolumn, judged by its neighbours alone. */
export function findCandidate(tokens: Iterable<Token>): Token | undefined {
  let previous: Token | undefined;
  let candidate: Token | undefined;
  for (const token of tokens) {
    if (candidate && token.word !== '.' && token.word !== '(') return candidate;
    if (token.word === MARKER_WORD) return token;
    const isBare = token.word === 'rownum' && previous?.word !== '.' && previous?.word !== 'as';
    candidate = isBare ? token : undefined;
    previous = token;
  }
  return candidate;
}

/** True when every bare `rownum` could be an alias that the statement defines. */
export function mayOnlyUseAlias(tokens: Iterable<Token>): boolean {
  let defined = false;
  let previous: Token | undefined;
  for (const token of tokens) {
    if (token.word === MARKER_WORD) return false;
    // In `rownum AS x`, before any alias `rownum` is defined, the word is taken for the
    // pseudocolumn.
    if (token.word === 'as' && previous?.word === 'rownum' && !defined) return false;
    defined ||= previous?.word === 'as' && /^\W?rownum\W?$/i.test(token.text);
    previous = token;
  }
  return defined;
}

/** A raw fragment that ends in a line comment hides all that the builder writes after it. */
export function refuseHiddenMarker(sql: string, tokens: readonly Token[]): void {
  let from = 0;
  for (const token of [...tokens, { at: sql.length, text: '' }]) {
    const hidden = token.at - from > ROWNUM_MARKER.length && sql.slice(from, token.at);
    if (hidden && hidden.includes(ROWNUM_MARKER)) {
      const message =
        'A line comment in a raw fragment hides the ROWNUM that follows it. End the comment with a line break, or write it as /* ... */.';
      throw new Refusal('UNREADABLE_SQL', message, from);
    }
    from = token.at + token.text.length;
  }
}
