// Finds out whether a table has a column. In `SELECT -id AS pay FROM emp ORDER BY pay + 0`, `pay`
// is the alias only if `emp` has no such column, which the SQL does not tell.

import { columnsOf } from '../../analyze/columns.js';
import { isLateral } from '../../analyze/sources.js';
import {
  column,
  holds,
  integer,
  operation,
  phrase,
  plainName,
  select,
  subquery,
  view,
} from '../../tree/build.js';
import { choose, NEVER } from '../../tree/conditions.js';
import { Holds, type Expr, type Name, type Select, type Source } from '../../tree/nodes.js';

/**
 * Whether a source has a column. With `isSafeToMiss`, a wrong "no" gives an error and no wrong
 * rows.
 */
export type HasColumn = (source: Source, name: Name, isSafeToMiss: boolean) => boolean;

/** Answers from the SQL where it lists the columns, and otherwise calls `ask`. */
export function hasColumn(ask: HasColumn): HasColumn {
  return (source, name, isSafeToMiss) => {
    const known = columnsOf(source);
    if (known) return known.some(({ key }) => key === name.key);
    const standsAlone =
      !isLateral(source) &&
      !(source.relation.kind === 'other' && holds(source.relation.expr, Holds.column));
    return standsAlone && ask(source, name, isSafeToMiss);
  };
}

const oneRow = (name: Name, alias: string): Source =>
  view(select([{ expr: integer(1), alias: name }], []), plainName(alias));

const joined = (source: Source, joiner: string): Source => ({
  ...source,
  joiner,
  on: NEVER,
  using: undefined,
});

/**
 * Selects 1 if the source has the column, and else 0. The source is joined on a false condition, so
 * the name is NULL if it is the source's, and otherwise resolves to an outer column that is 1.
 * Simply selecting the column could fail, which would end the user's transaction on PostgreSQL.
 */
export function columnProbe(source: Source, name: Name): Select {
  const isNull = choose(operation('is null', [column(undefined, name)]), 1, 0);
  const from = [oneRow(plainName('_rn_one'), '_rn_row'), joined(source, 'left join')];
  const answer = subquery('scalar', select([{ expr: isNull }], from));
  return select([{ expr: answer, alias: plainName('answer') }], [oneRow(name, '_rn_outer')]);
}

/**
 * Stands in for a probe in `topN`, which returns a builder and cannot run one. The condition holds,
 * but the engine rejects it as ambiguous if the source has the column.
 */
export function failsIfPresent(source: Source, name: Name): Expr {
  const from = [oneRow(name, '_rn_row'), joined(source, 'join')];
  return phrase`not exists ${subquery('exists', select([{ expr: column(undefined, name) }], from))}`;
}
