// Ports WITH, including recursive CTEs.

import { sourcesOf } from '../../analyze/sources.js';
import type { Compound, Cte, Query, With } from '../../tree/nodes.js';
import { someQuery } from '../../tree/walk.js';
import { oracleName } from '../read/parts.js';
import type { Scope } from '../resolve/scope.js';
import { nullable } from '../values/value.js';
import { mapColumns, relationOf, withColumns, type Output, type PortedQuery } from './ported.js';
import { alignBranches, joinBranches, portQuery } from './query.js';
import { aliasesFor } from './items.js';

function readsItself(query: Query, key: string): boolean {
  return someQuery(query, (each) =>
    sourcesOf(each).some(
      ({ relation }) =>
        relation.kind === 'table' && relation.path.length === 1 && relation.path[0]!.key === key,
    ),
  );
}

/**
 * Ports the CTEs in turn, and adds each to the scope. Oracle has no keyword RECURSIVE, so recursion
 * is detected.
 */
export function portCtes({ ctes }: With, scope: Scope): With {
  const { port } = scope;
  let recursive = false;
  const ported = ctes.map((cte): Cte => {
    const name = port.name(cte.name.key);
    const define = (own: PortedQuery): PortedQuery => {
      const named = withNames(cte, own, scope);
      scope.ctes.set(cte.name.key, {
        name,
        relationAs: (key, alias) => relationOf(port, named, key, alias),
      });
      return named;
    };
    const isRecursive = cte.query.kind === 'compound' && readsItself(cte.query, cte.name.key);
    const { query, columns, isComplete } = isRecursive
      ? portRecursive(cte.query, define, scope)
      : define(portQuery(cte.query, scope));
    recursive ||= isRecursive;
    return {
      name,
      query,
      columns: isRecursive && isComplete ? columns.map(({ alias }) => alias) : undefined,
    };
  });
  if (recursive) port.found.settings.add('deepRecursion').add('wideRecursion');
  return { recursive, ctes: ported };
}

function withNames({ columns: listed }: Cte, ported: PortedQuery, { port }: Scope): PortedQuery {
  if (!listed) return ported;
  if (!ported.isComplete || listed.length !== ported.columns.length) {
    throw port.refusal(
      'NEEDS_COLUMN_LIST',
      'This WITH query does not select one listed column for each of its names. List its columns.',
    );
  }
  const names = listed.map(oracleName);
  const aliases = aliasesFor(port, names);
  return {
    ...withColumns(
      ported,
      ported.columns.map((each, index) => ({
        ...each,
        name: names[index]!,
        alias: aliases[index]!,
      })),
    ),
    keys: [],
  };
}

/**
 * The anchor branch gives the columns their types, so it is widened to hold what the steps produce.
 */
function portRecursive(
  compound: Compound,
  define: (own: PortedQuery) => PortedQuery,
  scope: Scope,
): PortedQuery {
  const { port } = scope;
  const [first, ...steps] = compound.branches;
  const anchor = portQuery(first!.query, scope);
  // Of the anchor's facts, only the kinds hold for the later rows too.
  const loosened = (ported: PortedQuery): PortedQuery =>
    mapColumns(port, ported, ({ kind, expr }) => nullable(kind, expr));
  const defineAs = (ported: PortedQuery): PortedQuery =>
    define({ ...ported, rows: undefined, isSingleRow: false, keys: [] });
  const portSteps = (start: PortedQuery): PortedQuery[] => {
    defineAs(start);
    const ported = steps.map(({ query }) => portQuery(query, scope));
    return alignBranches(scope, [anchor, ...ported]).map(loosened);
  };
  // A step can widen a column, as by halving an integer, and must then be ported for the wider kind.
  let start = loosened(anchor);
  let branches = portSteps(start);
  const isWider = ({ value }: Output, index: number): boolean =>
    value.kind !== start.columns[index]!.value.kind;
  // Each round can pass a wider kind on to one more column, and a number is widened at most twice.
  for (
    let rounds = 2 * start.columns.length;
    rounds > 0 && branches[0]!.columns.some(isWider);
    rounds--
  ) {
    start = branches[0]!;
    branches = portSteps(start);
  }
  const widened = branches.map((each) =>
    mapColumns(port, each, (value) => ({ ...value, expr: port.engine.widened(value) })),
  );
  const queries = widened.map(({ query }) => query);
  return defineAs({ ...widened[0]!, query: joinBranches(compound, queries) });
}
