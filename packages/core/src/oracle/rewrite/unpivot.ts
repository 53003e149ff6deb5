// Rewrites UNPIVOT, which turns columns into rows.

import { column, integer, select, view } from '../../tree/build.js';
import type { Expr } from '../../tree/nodes.js';
import { oracleName } from '../read/parts.js';
import type { Unpivot } from '../read/pivots.js';
import { FROM_DUAL, oracle } from '../read/template.js';
import { caseOf, junction, quoted } from '../values/template.js';
import { columnsBesides, pivotOf } from './pivot.js';
import type { Rewrite } from './rewriting.js';
import { unionOf } from './views.js';

/**
 * Each row is repeated once for each entry, so the table is read only once.
 *
 *     t UNPIVOT (x FOR k IN (a, b))
 *     SELECT rest, CASE WHEN n = 1 THEN 'A' WHEN n = 2 THEN 'B' END k, <the same of a and b> x
 *     FROM t CROSS JOIN (SELECT 1 n FROM dual UNION ALL SELECT 2 FROM dual) WHERE <x> IS NOT NULL
 */
export const rewriteUnpivot: Rewrite = (block, rewriting) => {
  const { pivot, from } = pivotOf(block);
  if (pivot?.kind !== 'unpivot') return undefined;
  const { measures, descriptors, entries, includesNulls, at } = pivot;
  const [alias, name] = [rewriting.port.fresh('view'), rewriting.port.fresh('col')];
  const numbers = unionOf(
    entries.map((_, index) =>
      select([{ expr: integer(index + 1), alias: name }], FROM_DUAL, { at }),
    ),
  );
  const byEntry = (pick: (entry: Unpivot['entries'][number]) => Expr): Expr =>
    caseOf(
      undefined,
      entries.map((entry, index) => [oracle`${column(alias, name)} = ${index + 1}`, pick(entry)]),
    );
  const labels = descriptors.map((own, index) => ({
    alias: own,
    expr: byEntry(
      (entry) => entry.labels?.[index] ?? quoted(entry.columns.map(oracleName).join('_')),
    ),
  }));
  const values = measures.map((own, index) => ({
    alias: own,
    expr: byEntry(({ columns }) => column(undefined, columns[index]!)),
  }));
  const rest = columnsBesides(
    entries.flatMap(({ columns }) => columns),
    from,
    rewriting,
  );
  const hasValue = junction(
    'or',
    values.map(({ expr }) => oracle`${expr} is not null`),
  );
  return select(
    [...rest.map((expr) => ({ expr })), ...labels, ...values],
    [...from, view(numbers, alias, 'cross join')],
    { at, where: includesNulls ? undefined : hasValue },
  );
};
