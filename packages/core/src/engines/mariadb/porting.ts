// MariaDB's spelling of the porter's primitives, where it is not MySQL's. The rest, such as the
// dates, is `common` in `../mysql/porting.ts`. Oracle's functions themselves, such as TO_DATE, are
// written once for all engines, in `oracle/functions`.

import type { PortingEngine, Regexps, Search } from '../../oracle/engine.js';
import { Port } from '../../oracle/port.js';
import { sql, type Operand } from '../../oracle/values/template.js';
import { foldedStrictly, literalOf, type Value } from '../../oracle/values/value.js';
import {
  common,
  COMMON_FEATURES,
  concat,
  fromStart,
  regexpOptions,
  setStatement,
} from '../mysql/porting.js';
import { ownSequence, usesOurSequences } from '../mysql/sequences.js';

/** A pattern whose match is the wanted occurrence alone: `\K` forgets all that came before. */
function onlyNth(port: Port, { pattern, start, occurrence }: Search): Operand {
  const piece = (content: string): Value => port.text(content);
  const once = [piece('(?>(?s:.*?)\\K(?:'), pattern, piece('))')];
  return concat([
    piece('\\A(?s:.{'),
    sql`${start} - 1`,
    piece('})'),
    ...once,
    piece('{'),
    occurrence,
    piece('}'),
  ]);
}

/** The pattern for the wanted occurrence. The first match from position 1 needs no rewriting. */
function nth(port: Port, search: Search): Operand {
  const isFirst = literalOf(search.start) === 1 && literalOf(search.occurrence) === 1;
  return isFirst ? search.pattern : onlyNth(port, search);
}

/** Makes a match start where one of its groups does, and fail if that group took no part in it. */
function startingAtGroup(port: Port, search: Search, group: number): Search {
  const mark = (pattern: string): string => {
    const open: number[] = [];
    let count = 0;
    const marked = pattern.replace(/\(\?|[()]|\\[^]|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]/g, (piece) => {
      if (piece === ')') return open.pop() === group ? '))' : piece;
      if (piece[0] === '(') open.push(piece === '(' ? ++count : 0);
      return piece === '(' && count === group ? '(\\K(?:' : piece;
    });
    return `(?:${marked})(?(${group})|(*COMMIT)(*FAIL))`;
  };
  const constant = foldedStrictly(`group ${group}`, [search.pattern], mark);
  if (constant && literalOf(search.occurrence) === 1) {
    return { ...search, pattern: port.bound('text', constant, true) };
  }
  throw port.lacks(
    "The place of a subexpression in a later match, or in a row's pattern,",
    'Find the match first, and search in that.',
  );
}

const regexps: Regexps = {
  options: regexpOptions,
  needsProgress: true,
  matches: (subject, pattern) => sql`${subject} regexp ${pattern}`,
  find(port, search, group) {
    if (group === 0) return sql`regexp_substr(${search.subject}, ${nth(port, search)})`;
    // Marks the group in the subject, and takes what stands between the marks.
    const marked = sql`regexp_replace(${search.subject}, ${nth(port, search)}, ${port.text(`\x01\\${group}\x01`)})`;
    return sql`regexp_substr(${marked}, ${port.text('\x01\\K[^\x01]*')})`;
  },
  locate: (port, search, group) =>
    sql`regexp_instr(${search.subject}, ${nth(port, group > 0 ? startingAtGroup(port, search, group) : search)})`,
  replace(port, search, replacement) {
    const { subject, pattern, start, occurrence } = search;
    if (literalOf(occurrence) !== 0) {
      return sql`regexp_replace(${subject}, ${onlyNth(port, search)}, ${replacement})`;
    }
    const replaced = sql`regexp_replace(${fromStart(search)}, ${pattern}, ${replacement})`;
    return literalOf(start) === 1
      ? replaced
      : concat([sql`left(${subject}, ${start} - 1)`, replaced]);
  },
  count: (port, search) =>
    sql`char_length(regexp_replace(${fromStart(search)}, ${search.pattern}, ${port.text('\\0+')})) - char_length(${fromStart(search)})`,
};

export const porting: PortingEngine = {
  ...common,
  regexps,
  has: new Set([
    ...COMMON_FEATURES,
    'WITH TIES',
    'NTH_VALUE by a column',
    'RETURNING',
    'FOR UPDATE WAIT',
    'locks in CREATE TABLE',
  ]),
  prefix: setStatement,
  sequence: ownSequence,
  sequenceFor: (schema, named) => (usesOurSequences(schema, named) ? undefined : ownSequence),
};
