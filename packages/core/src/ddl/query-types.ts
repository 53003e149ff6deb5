// The types that Oracle gives the columns of a view, or of a table that is made AS SELECT.

import { declaredType } from '../oracle/marks.js';
import type { Port } from '../oracle/port.js';
import type { PortedQuery } from '../oracle/queries/ported.js';
import { columnsIn, contentOf, contentsOf, splitAt, wordsOf } from '../oracle/read/parts.js';
import { readType, type OracleType } from '../oracle/types.js';
import type { Kind, Value } from '../oracle/values/value.js';
import { unwrap } from '../tree/conditions.js';
import type { Expr, Query } from '../tree/nodes.js';

const TYPES_OF_KINDS: Partial<Record<Kind, string>> = {
  integer: 'NUMBER',
  decimal: 'NUMBER',
  float: 'BINARY_DOUBLE',
  bytes: 'BLOB',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  months: 'INTERVAL YEAR TO MONTH',
  seconds: 'INTERVAL DAY TO SECOND',
};

/** The type of computed text. Oracle works out a length from the expression, which we do not. */
export const ANY_TEXT = readType('VARCHAR2(4000)')!;

/** A column keeps its type, and so does a CAST. A literal is a CHAR, and text that is made of a CLOB is a CLOB. */
export function typeOfValue(
  port: Port,
  written: Expr | undefined,
  { kind, origin }: Value,
): OracleType | undefined {
  const expr = written && unwrap(written);
  if (expr?.kind === 'call' && expr.name.word === 'cast') {
    const type = readType(wordsOf(splitAt('as', contentsOf(expr.parts[0]!)).at(-1)!));
    if (type) return type;
  }
  if (expr?.kind === 'literal' && expr.type === 'string' && contentOf(expr)) {
    return readType(`CHAR(${[...contentOf(expr)].length} CHAR)`) ?? readType('CLOB');
  }
  const isLob = (name: string): boolean =>
    !!port.task.schema?.tables.some(({ columns }) =>
      columns.some(
        (each) => each.name.toLowerCase() === name && /CLOB$/.test(each.mark?.type ?? ''),
      ),
    );
  const isLong = kind === 'text' && expr && columnsIn(expr).some(({ name }) => isLob(name.key));
  const ofText = isLong ? readType('CLOB') : ANY_TEXT;
  return (
    declaredType(origin?.column) ??
    (kind === 'text' ? ofText : readType(TYPES_OF_KINDS[kind] ?? ''))
  );
}

export function typesOfQuery(
  port: Port,
  written: Query,
  { columns }: PortedQuery,
): (OracleType | undefined)[] {
  const items = written.kind === 'select' ? written.items.map(({ expr }) => expr) : [];
  const stars = items.flatMap(({ kind }, index) => (kind === 'star' ? [index] : []));
  // The items before the first `*` and after the last are the ones whose columns are known.
  const itemAt = (index: number): Expr | undefined => {
    const fromEnd = items.length - columns.length + index;
    return index < (stars[0] ?? items.length)
      ? items[index]
      : stars.length > 0 && fromEnd > stars.at(-1)!
        ? items[fromEnd]
        : undefined;
  };
  return columns.map(({ value }, index) => typeOfValue(port, itemAt(index), value));
}
