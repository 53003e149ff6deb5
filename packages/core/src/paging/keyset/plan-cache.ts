// Makes the keyset plans of a query's text, and keeps them for its hooked instance.

import { selectAll } from '../../tree/build.js';
import type { Query } from '../../tree/nodes.js';
import type { PagingEngine } from '../engine.js';
import { columnProbe, hasColumn } from '../shared/column-probes.js';
import { onlyNumber, type JobContext, type Steps } from '../shared/jobs.js';
import { bindValues, cacheOf, printUnbound, withScript } from '../shared/sql-text.js';
import type { BoundedCache, HookedInstance, UnboundSql } from '../shared/sql-text.js';
import type { HidesUnion } from './placement.js';
import { KeysetPlan } from './plan.js';

export interface QueryPlans {
  readonly sql: string;
  /** The engine's answer to each column probe. Both plans use them, so none is asked twice. */
  readonly answers: Map<string, boolean>;
  withLimit?: KeysetPlan;
  withoutLimit?: KeysetPlan;
}

/** A table or a stored view. All queries of an instance share what the engine said of it. */
interface StoredSource {
  /** The query for all of it. */
  readonly all: string;
  hidesUnion?: boolean;
}

const storedSources = new WeakMap<HookedInstance, BoundedCache<StoredSource>>();
const caches = new WeakMap<HookedInstance, BoundedCache<QueryPlans>>();

export function plansOf(sql: string, instance: HookedInstance): QueryPlans {
  return cacheOf(caches, instance).get(sql, () => ({ sql, answers: new Map() }));
}

/**
 * Makes the plan on first use. Planning takes a probe that has no answer yet for a "no". The first
 * such probe is then run, and planning starts again.
 */
export function* planOf(
  plans: QueryPlans,
  bindings: readonly unknown[],
  { instance, engine }: JobContext,
  ignoresLimit: boolean,
): Steps<KeysetPlan> {
  const { sql, answers } = plans;
  const { target } = instance;
  const print = (query: Query): UnboundSql =>
    printUnbound({ statements: [query], before: '', after: '' }, target);
  const variant = ignoresLimit ? 'withoutLimit' : 'withLimit';
  // The instance's cache may drop an answer before planning is done.
  const sources = new Map<string, StoredSource>();
  while (!plans[variant]) {
    const unanswered: UnboundSql[] = [];
    const unexplained: StoredSource[] = [];
    const plan = withScript(sql, target, (script) => {
      const query = script.statements[0]!;
      const has = hasColumn((source, name) => {
        if (target.dialect.nativeRownum) return false;
        const probe = print({ ...columnProbe(source, name), with: query.with });
        if (!answers.has(keyOf(probe))) unanswered.push(probe);
        return answers.get(keyOf(probe)) ?? false;
      });
      const hidesUnion: HidesUnion = (relation) => {
        const all = print(selectAll([{ joiner: '', relation }])).sql;
        const stored = sources.getOrInsertComputed(all, () =>
          cacheOf(storedSources, instance).get(all, () => ({ all })),
        );
        if (stored.hidesUnion === undefined) unexplained.push(stored);
        return !!stored.hidesUnion;
      };
      const statements = [ignoresLimit ? { ...query, limit: undefined } : query];
      return new KeysetPlan(sql, { ...script, statements }, target, engine, has, hidesUnion);
    });
    const [probe] = unanswered;
    if (probe) answers.set(keyOf(probe), onlyNumber(yield bindValues(probe, bindings)) === 1);
    else if (unexplained[0]) yield* explain(unexplained[0], engine.unions!);
    else plans[variant] = plan;
  }
  return plans[variant];
}

function* explain(
  source: StoredSource,
  { explain: prefix, sign }: NonNullable<PagingEngine['unions']>,
): Steps<void> {
  const rows = yield { sql: prefix + source.all, bindings: [] };
  // A driver's options may make a row an array, or nest it.
  const hasSign = (value: unknown): boolean =>
    typeof value === 'string' ? sign.test(value) : Object.values(value ?? {}).some(hasSign);
  source.hidesUnion = hasSign(rows);
}

function keyOf({ sql, slots }: UnboundSql): string {
  return `${slots} ${sql}`;
}
