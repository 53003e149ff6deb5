// Ports Oracle's `(+)` joins.

import { allOf, ALWAYS, conjuncts } from '../../tree/conditions.js';
import type { Expr, Source } from '../../tree/nodes.js';
import { portFilter } from '../expressions/conditions.js';
import { columnsIn, hasJoinMark, someNode } from '../read/parts.js';
import { ownersOf } from '../resolve/owners.js';
import type { Relation, Scope } from '../resolve/scope.js';

const isMarked = (expr: Expr): boolean => expr.kind === 'column' && !!expr.isOptional;

/**
 * Makes a LEFT JOIN of each table that is marked, after the tables that it is joined to.
 *
 *     FROM b, a WHERE a.x = b.x(+) AND b.y(+) = 1 AND a.z = 2
 *     FROM a LEFT JOIN b ON a.x = b.x AND b.y = 1 WHERE a.z = 2
 *
 * Returns the new FROM, and the conditions that stay in WHERE, as they were written.
 */
export function joinMarkedTables(
  from: readonly Source[],
  where: Expr | undefined,
  scope: Scope,
): { from: readonly Source[]; rest: Expr[] } {
  const { port, relations } = scope;
  const all = conjuncts(where);
  const joins = new Map<Relation, { conditions: Expr[]; partners: Set<Relation> }>();
  for (const condition of all.filter(hasJoinMark)) {
    const columns = columnsIn(condition);
    const [optional, other] = ownersOf(columns.filter(isMarked), scope);
    const partners = ownersOf(
      columns.filter((each) => !isMarked(each)),
      scope,
    );
    const fault =
      (from.some(({ joiner }) => joiner.length > 1) && 'beside a JOIN') ||
      (someNode(
        condition,
        (node) => node.kind === 'operation' && node.operator === 'or' && !isInCase(condition, node),
      ) &&
        'under OR') ||
      ((!optional || other || partners.has(optional)) &&
        'on both sides, or on only some columns of a table');
    if (fault) {
      throw port.refusal(
        'UNSUPPORTED_SYNTAX',
        `Oracle does not allow (+) ${fault}. Write the join as LEFT JOIN ... ON.`,
        columns.find(isMarked)!.name.at,
      );
    }
    const join = joins.getOrInsert(optional!, { conditions: [], partners: new Set() });
    join.conditions.push(condition);
    for (const partner of partners) join.partners.add(partner);
  }
  // With no table to be joined to, the mark does nothing.
  for (const [relation, { partners }] of joins) if (partners.size === 0) joins.delete(relation);
  if (joins.size === 0) return { from, rest: all };

  const placed = new Set(relations.filter((each) => !joins.has(each)));
  const sourceOf = (relation: Relation): Source => from[relations.indexOf(relation)]!;
  // A comma binds less tightly than JOIN, and CROSS JOIN would fix SQLite's join order.
  const joined = [...placed].map((each, index): Source =>
    index ? { ...sourceOf(each), joiner: 'join', on: ALWAYS } : { ...sourceOf(each), joiner: '' },
  );
  while (placed.size < relations.length) {
    const [relation, join] =
      [...joins].find(([each, { partners }]) => !placed.has(each) && partners.isSubsetOf(placed)) ??
      [];
    if (!relation) {
      throw port.refusal(
        'UNSUPPORTED_SYNTAX',
        'These tables are outer-joined to each other with (+). Write a FULL JOIN.',
      );
    }
    const on = portFilter(allOf(join!.conditions)!, scope);
    joined.push({ ...sourceOf(relation), joiner: 'left join', on });
    relation.isOptional = true;
    placed.add(relation);
  }
  const moved = new Set([...joins.values()].flatMap(({ conditions }) => conditions));
  return { from: joined, rest: all.filter((each) => !moved.has(each)) };
}

function isInCase(condition: Expr, node: Expr): boolean {
  return someNode(
    condition,
    (each) => each.kind === 'term' && someNode(each, (inner) => inner === node),
  );
}
