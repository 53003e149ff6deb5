// Edits SQL as text, with no reprinting, where nothing is to be lowered, as on Oracle itself.

import { flatSources, nameOf } from '../../analyze/sources.js';
import type { Syntax } from '../../dialect.js';
import { unlessRefused } from '../../errors.js';
import type { Slots } from '../../read/placeholders.js';
import { MARKER_WORD } from '../../read/pseudocolumn.js';
import { readScript } from '../../read/statements.js';
import type { Token } from '../../read/tokens.js';
import type { Select } from '../../tree/nodes.js';
import { eachQuery } from '../../tree/walk.js';

/** A replacement for `length` characters at an offset. */
export interface Edit {
  readonly at: number;
  readonly length: number;
  readonly text: string;
}

/** What Oracle needs changed in SQL from builder methods. Hand-written SQL needs nothing. */
export function nativeEdits(
  sql: string,
  tokens: readonly Token[],
  slots: Slots,
  syntax: Syntax,
): Edit[] {
  const edits = tokens
    .filter((token) => token.word === MARKER_WORD)
    .map(({ at, text }) => ({ at, length: text.length, text: 'rownum' }));
  if (edits.length === 0) return edits;
  for (const statement of unlessRefused(() => readScript(sql, tokens, slots, syntax))?.statements ??
    []) {
    eachQuery(statement, (query) => query.kind === 'select' && edits.push(...qualifyStar(query)));
  }
  return edits;
}

/** Oracle takes a bare `*` only as the whole select list. */
function qualifyStar({ items, from }: Select): Edit[] {
  const names = flatSources(from).map(nameOf);
  if (items.length === 1 || names.includes(undefined)) return [];
  const text = names.map((name) => `${name!.text}.*`).join(', ');
  return items.flatMap(({ expr }) =>
    expr.kind === 'star' && expr.path.length === 0 ? [{ at: expr.at, length: 1, text }] : [],
  );
}

export function applyEdits(sql: string, edits: readonly Edit[]): string {
  let result = '';
  let copied = 0;
  for (const { at, length, text } of edits.toSorted((a, b) => a.at - b.at)) {
    result += sql.slice(copied, at) + text;
    copied = at + length;
  }
  return result + sql.slice(copied);
}
