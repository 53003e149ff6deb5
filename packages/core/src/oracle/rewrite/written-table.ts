// Finds the table that a write to an inline view changes, and rewrites the view's SQL to start from it.

import {
  findSource,
  flatSources,
  isLateral,
  isOuterJoin,
  mergesColumns,
  nameOf,
  someJoin,
} from '../../analyze/sources.js';
import { unlessRefused } from '../../errors.js';
import { column, enclosed, integer, plainName, select, subquery } from '../../tree/build.js';
import { allOf, ALWAYS, conjuncts } from '../../tree/conditions.js';
import type { Column, Expr, Name, Select, Source } from '../../tree/nodes.js';
import { mapExprs, mapSources } from '../../tree/walk.js';
import { columnsIn, hasJoinMark, sidesOfEquality } from '../read/parts.js';
import { oracle } from '../read/template.js';
import { ownersOf } from '../resolve/owners.js';
import type { Relation, Scope } from '../resolve/scope.js';
import type { ReplaceColumn, Rewriting } from './rewriting.js';

/** Each table gets a new alias, so that no subquery of the write can capture the view's names. */
export class WrittenTable {
  readonly target: Source;
  /** What a row of the table must meet to be in the view. */
  readonly conditions: readonly Expr[];
  private readonly aliases = new Map<string | undefined, Name>();
  private readonly key: string;
  /** The rows of the other tables that belong to the table's row. */
  private readonly others: Select;

  /** `changed` are the columns that are written. A DELETE has none. */
  constructor(
    private readonly block: Select,
    changed: readonly Column[],
    private readonly rewriting: Rewriting,
  ) {
    const { port } = rewriting;
    const sources = flatSources(block.from);
    for (const each of sources) this.aliases.set(nameOf(each)!.key, port.fresh('table'));
    const written = sources.length === 1 ? sources[0]! : this.writtenSource(changed);
    this.key = nameOf(written)!.key;
    const alias = this.aliases.get(this.key)!;
    this.target = { joiner: '', relation: written.relation, alias };

    const isInner =
      !someJoin(block.from, (each) => isOuterJoin(each) || isLateral(each)) &&
      !mergesColumns(block.from) &&
      !conjuncts(block.where).some(hasJoinMark);
    const tests = isInner ? allTests(block) : conjuncts(block.where);
    const [joining, own] = [true, false].map((wanted) =>
      tests.filter((test) => this.readsOthers(test) === wanted),
    ) as [Expr[], Expr[]];
    const renamed = (each: Source): Source => ({
      ...each,
      alias: this.aliases.get(nameOf(each)!.key),
    });
    if (isInner) {
      const from = sources
        .filter((each) => each !== written)
        .map((each, index) => ({ ...renamed(each), joiner: index > 0 ? ',' : '', on: undefined }));
      this.others = select([], from, { where: allOf(joining.map((test) => this.rename(test))) });
    } else {
      // Such a join cannot do without the table, so it keeps a copy, which ROWID ties to the row.
      const copy = port.fresh('table');
      this.aliases.set(this.key, copy);
      const joined = select([], mapSources(block.from, renamed), { where: allOf(joining) });
      const { from, where } = mapExprs(joined, (expr) => this.rename(expr));
      const rowid = plainName('rowid');
      const isSame = oracle`${column(copy, rowid)} = ${column(alias, rowid)}`;
      this.others = select([], from, { where: allOf([isSame, ...conjuncts(where)]) });
      this.aliases.set(this.key, alias);
    }
    // Unless keys rule it out, a row that is in the view twice must fail, as a scalar subquery does.
    const scope = rewriting.scopeOf(block.from);
    const [relation] = scope.named([nameOf(written)!]);
    const partners = { ...this.others, items: [{ expr: integer(1) }] };
    const hasOthers = unlessRefused(() => isKeyPreserved(relation!, block, scope))
      ? oracle`exists ${subquery('exists', partners)}`
      : oracle`${subquery('scalar', partners)} = 1`;
    this.conditions = [
      ...own.map((test) => this.rename(test)),
      ...(sources.length > 1 ? [hasOthers] : []),
    ];
  }

  /** The value that an expression of the view has for the table's row. */
  read(expr: Expr): Expr {
    const value = this.rename(expr);
    if (!this.readsOthers(expr)) return enclosed(value);
    return subquery('scalar', { ...this.others, items: [{ expr: value }] });
  }

  private rename(expr: Expr): Expr {
    return this.rewriting.mapColumns(expr, this.block.from, (reference, { relation }) =>
      relation ? { ...reference, path: [this.aliases.get(relation.key)!] } : reference,
    );
  }

  private readsOthers(expr: Expr): boolean {
    const mark: ReplaceColumn = (reference, { relation }) =>
      relation?.key === this.key ? reference : ALWAYS;
    return this.rewriting.mapColumns(expr, this.block.from, mark) !== expr;
  }

  private writtenSource(changed: readonly Column[]): Source {
    const { block, rewriting } = this;
    const scope = rewriting.scopeOf(block.from);
    const [owner, other] =
      changed.length > 0
        ? ownersOf(changed, scope)
        : [scope.relations.find((each) => isKeyPreserved(each, block, scope))];
    if (other) {
      throw rewriting.port.rejection(
        1776,
        'One write can change only one table of a view. Write one for each.',
      );
    }
    if (owner) return findSource(flatSources(block.from), [plainName(owner.key!)])!;
    const message =
      "No table of this view is known to be joined to the others' unique keys, so it is not clear which to write. Write to the table, or pass the schema.";
    throw rewriting.port.refusal('NEEDS_KEYS', message);
  }
}

/** The conditions of the block's joins and of its WHERE. */
function allTests({ from, where }: Select): Expr[] {
  const tests: Expr[] = [];
  mapExprs(select([], from, { where }), (expr) => (conjuncts(expr, tests), expr));
  return tests;
}

/** Whether a row of the table meets at most one row of each other table. DELETE takes the first such. */
function isKeyPreserved(table: Relation, block: Select, scope: Scope): boolean {
  const equalities = allTests(block)
    .map(sidesOfEquality)
    .flatMap(([a, b]) => (a && b ? [[a, b] as const, [b, a] as const] : []));
  const shared = flatSources(block.from).flatMap(({ using = [] }) => using.map(({ key }) => key));
  const reached = new Set([table]);
  const isFixed = (relation: Relation, name: string): boolean =>
    shared.includes(name) ||
    equalities.some(
      ([own, value]) =>
        own.kind === 'column' &&
        own.name.key === name &&
        ownersOf([own], scope).has(relation) &&
        ownersOf(columnsIn(value), scope).isSubsetOf(reached),
    );
  const isReachable = (relation: Relation): boolean =>
    !reached.has(relation) &&
    (relation.shape.isSingleRow ||
      relation.shape.keys.some((key) => key.every((name) => isFixed(relation, name))));
  for (let next; (next = scope.relations.find(isReachable));) reached.add(next);
  return reached.size === scope.relations.length;
}
