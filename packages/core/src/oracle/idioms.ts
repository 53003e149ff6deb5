// Ports the Oracle habits that come with ROWNUM queries: views with no alias, `dual`, `ROWNUM, *`,
// index hints and `SET e.salary`.

import { qualifyStars } from '../analyze/columns.js';
import type { Mistake } from '../analyze/mistakes.js';
import { ALL_NUMBERS } from '../analyze/number-sets.js';
import { nameOf } from '../analyze/sources.js';
import { quoteName, type Dialect } from '../dialect.js';
import { plainName, select, text, view } from '../tree/build.js';
import { pathKey } from '../tree/equal.js';
import type { Expr, Name, Query, Select, Source, Write } from '../tree/nodes.js';
import { mapFrom, mapList, mapParts } from '../tree/walk.js';
import type { Names } from '../lower/names.js';

export const DUAL = select([{ expr: text("'X'"), alias: plainName('dummy') }], []);
const SORTING_HINT = /\bindex(?:_(?:ss_|rs_)?(?:asc|desc))?\s*\(/i;

export function isDual(path: readonly Name[]): boolean {
  return /^(?:sys\.)?dual$/.test(pathKey(path));
}

/** Ports those idioms in a statement that is otherwise in the target's own SQL. */
export function portIdioms(
  query: Query,
  names: Names,
  dialect: Dialect,
  mistakes: Mistake[],
): Query {
  const named = portSources(query, names, dialect);
  if (named.kind === 'write') return portAssignments(named);
  return named.kind === 'select' ? portHint(portStars(named), mistakes) : named;
}

/** Gives every inline view an alias, and `dual` its one row. */
function portSources(query: Query, names: Names, dialect: Dialect): Query {
  return mapFrom(query, (source): Source => {
    const { relation, alias } = source;
    if (relation.kind === 'view') return alias ? source : { ...source, alias: names.fresh('view') };
    return relation.kind === 'table' && !relation.cte && isDual(relation.path)
      ? {
          ...source,
          ...view(DUAL, alias ?? { text: quoteName('dual', dialect), key: 'dual' }, source.joiner),
        }
      : source;
  });
}

/** MySQL takes a bare `*` only as the first item. */
function portStars(block: Select): Select {
  const isLate = block.items.some(({ expr }, index) => index > 0 && expr.kind === 'star');
  return isLate ? qualifyStars(block) : block;
}

/** Some DAOs sort by an index hint alone. Any other hint is kept: it is a comment, or the engine's. */
export function portHint(block: Select, mistakes: Mistake[]): Select {
  if (!block.hint || !SORTING_HINT.test(block.hint)) return block;
  mistakes.push({ code: 'HINT_DROPPED', block, numbers: ALL_NUMBERS });
  return { ...block, hint: undefined };
}

/** `SET e.salary = 1` becomes `SET salary = 1`. */
function portAssignments(write: Write): Write {
  if (write.from.length > 1 && write.from[1]!.joiner !== 'from') return write;
  const target = nameOf(write.from[0]!)?.key;
  const unqualify = (expr: Expr): Expr =>
    expr.kind === 'column' && expr.path.at(-1)?.key === target
      ? { ...expr, path: [] }
      : mapParts(expr, unqualify);
  return {
    ...write,
    set: mapList(write.set, (each) => ({ ...each, target: unqualify(each.target) })),
  };
}
