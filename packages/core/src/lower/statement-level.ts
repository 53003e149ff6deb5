// Adds or moves what an engine allows only at the top of a statement: WITH, and the hint or option
// that lifts its cap on recursion.

import { countCteUses } from '../analyze/ctes.js';
import { isCorrelated } from '../analyze/references.js';
import { rewrite, TOP } from '../analyze/scope.js';
import type { Dialect } from '../dialect.js';
import { Refusal } from '../errors.js';
import { group, integer, isText, sequence, text, verbOf } from '../tree/build.js';
import type { Cte, Expr, Query } from '../tree/nodes.js';
import { mapChildren, mapList, someQuery, withQuery } from '../tree/walk.js';

/**
 * Moves every CTE to the front of the statement. On SQL Server it also adds `OFFSET 0` to each
 * nested ORDER BY, and with `mayBeStored` to the outermost one, which may end up in CREATE VIEW.
 */
export function hoistCtes(statement: Query, dialect: Dialect, mayBeStored: boolean): Query {
  // CREATE VIEW and the like keep WITH in their inner query. INSERT and MERGE take it in front.
  if (statement.kind === 'command' && !['insert', 'merge'].includes(verbOf(statement))) {
    return mapChildren(statement, (query) => hoistCtes(query, dialect, isCreate(statement)));
  }
  const ctes: Cte[] = [];
  let moved: Query | undefined;
  let recursive = false;
  const hoist = (query: Query, isTop: boolean): Query => {
    const own = query.with?.ctes ?? [];
    recursive ||= !!query.with?.recursive;
    if (own.length > 0 && !isTop) moved = query;
    for (const cte of own) {
      if (!isTop && isCorrelated(cte.query)) {
        throw cannotHoist('reads the outer row', dialect, query);
      }
      ctes.push({ ...cte, query: hoist(cte.query, false) });
    }
    const bare = mapChildren({ ...query, with: undefined }, (child) => hoist(child, false));
    // ORDER BY is an error in a view that has no TOP or OFFSET.
    const needsOffset =
      dialect.limits.style === 'top' &&
      (!isTop || mayBeStored) &&
      'orderBy' in bare &&
      bare.orderBy.length > 0 &&
      !bare.limit &&
      !bare.tail;
    return needsOffset ? { ...bare, limit: { offset: integer(0) } } : bare;
  };
  const flat = hoist(statement, true);
  if (moved && !countCteUses(rewrite(statement, TOP, { leave: (query) => query }))) {
    throw cannotHoist('shares its name with another CTE or a table', dialect, moved);
  }
  return ctes.length > 0 ? { ...flat, with: { recursive, ctes } } : flat;
}

/**
 * In MariaDB a nested recursive CTE cannot read an outer CTE, so this moves it into the outer WITH.
 */
export function gatherCtes(query: Query, dialect: Dialect): Query {
  if (!query.with) return mapChildren(query, (child) => gatherCtes(child, dialect));
  const nestsRecursion = someQuery(query, (each) => each !== query && !!each.with?.recursive);
  return nestsRecursion ? hoistCtes(query, dialect, false) : query;
}

function isCreate(statement: Query): boolean {
  return ['create', 'alter'].includes(verbOf(statement));
}

function cannotHoist(reason: string, { title }: Dialect, { at }: Query): Refusal {
  const message = `${title} takes WITH only at the start of a statement, and a CTE that this subquery needs ${reason}. Rename the CTE, or compare ROWNUM with a bound that is the same for every row.`;
  return new Refusal('UNSUPPORTED_SHAPE', message, at);
}

/** Lifts the engine's cap on recursion, which a walk over a long table would reach. */
export function uncapRecursion(statement: Query, { recursion }: Dialect): Query {
  if (recursion.uncapHint) return withHint(statement, recursion.uncapHint);
  // CREATE VIEW allows no OPTION clause, so a long walk in a stored view fails with an error.
  if (!recursion.uncapOption || isCreate(statement)) return statement;
  const option = text(recursion.uncapOption);
  if (statement.kind === 'command') {
    return { ...statement, parts: [...statement.parts, withOption(undefined, option)] };
  }
  return { ...statement, tail: withOption(statement.tail, option) };
}

function withOption(tail: Expr | undefined, option: Expr): Expr {
  const parts = tail?.kind === 'sequence' ? tail.parts : [];
  const list = parts.at(-1);
  if (isText(parts.at(-2), 'option') && list?.kind === 'group') {
    return sequence([...parts.slice(0, -1), group([...list.parts, option])]);
  }
  return sequence([...(tail ? [tail] : []), text('option'), group([option])]);
}

/** Adds a statement-wide optimizer hint, which belongs in the statement's first block. */
export function withHint(query: Query, hint: string): Query {
  switch (query.kind) {
    case 'select':
      return { ...query, hint: query.hint?.replace('/*+', `/*+ ${hint}`) ?? `/*+ ${hint} */` };
    case 'write':
      return { ...query, head: [text(`/*+ ${hint} */`), ...query.head] };
    case 'compound': {
      const first = query.branches[0]!;
      const branches = query.branches.with(0, withQuery(first, withHint(first.query, hint)));
      return { ...query, branches };
    }
    case 'command': {
      const parts = mapList(query.parts, (part) =>
        part.kind === 'subquery' ? withQuery(part, withHint(part.query, hint)) : part,
      );
      return { ...query, parts };
    }
  }
}
