// Ports a statement once into a plan, and lowers the plan's ROWNUM for each set of bind values.

import type { BindValues } from '../../analyze/values.js';
import { Refusal, unlessRefused } from '../../errors.js';
import { Names } from '../../lower/names.js';
import { preparePorted, type Prepared } from '../../lower/prepare/index.js';
import { gatherCtes, withHint } from '../../lower/statement-level.js';
import type { RownumWarning, TableKeys } from '../../options.js';
import { Port, type Task } from '../../oracle/port.js';
import { sortByIndexes } from '../../oracle/queries/index-sorts.js';
import type { PortedStatement } from '../../oracle/queries/results.js';
import type { OracleStatement, ParsedStatement } from '../../oracle/read/statement.js';
import type { TableSchema } from '../../oracle/schema.js';
import { portStatement } from '../../oracle/statement.js';
import type { Scalar } from '../../oracle/values/value.js';
import { printScript } from '../../print/statement.js';
import { plainName, text } from '../../tree/build.js';
import type { Query, Script } from '../../tree/nodes.js';
import { lower, type Target } from '../run.js';
import { rowTemplateOf, type RowTemplate } from './rows.js';

/** @internal SQL for a constant that changes when one of these tables does. */
export type WidthCheck = (starred: readonly TableSchema[]) => string | undefined;

/** @internal What the session must know of a ported statement, apart from its SQL. */
export interface PlanFacts extends Omit<PortedStatement, 'query' | 'steps'> {
  readonly verb: OracleStatement['verb'] | 'ddl';
  /** Some of its bindings are `Supplied`, for the session to fill in. */
  readonly isSupplied?: boolean;
  /** The tables whose `*` was listed from the schema. */
  readonly starred: readonly TableSchema[];
  /** Its last column, `c0`, is the width check of those tables. */
  readonly hasWidthCheck: boolean;
  /** A column was not in the schema, which may be out of date. */
  readonly hasUnknownNames: boolean;
  readonly locksRows: boolean;
  /** The function or column, if any, whose value depends on the session's time zone. */
  readonly readsZone?: string;
}

/** A statement ported for one schema and one set of bind types. */
export interface PortedPlan {
  readonly port: Port;
  readonly prepared: Prepared;
  readonly keys: TableKeys;
  readonly facts: PlanFacts;
  /** For a write that takes several statements: the plan of each. */
  readonly steps?: readonly PortedPlan[];
  readonly warnings: readonly RownumWarning[];
}

export function planPort(
  sql: string,
  { statement }: ParsedStatement,
  task: Omit<Task, 'names'>,
  widthCheck?: WidthCheck,
): PortedPlan {
  const port = new Port({ ...task, names: Names.unusedIn(sql) });
  const { verb } = statement;
  const { steps: ported, ...own } = portStatement(statement, port);
  const plan = planOf(sql, verb, own, port, widthCheck);
  if (!ported) return plan;
  const steps = ported.map((portStep) => {
    const stepPort = new Port(port.task);
    const step = portStep(stepPort);
    return planOf(sql, step.query.kind === 'select' ? 'select' : verb, step, stepPort);
  });
  const facts = {
    ...plan.facts,
    hasUnknownNames: steps.some((step) => step.facts.hasUnknownNames),
    readsZone: steps.find((step) => step.facts.readsZone)?.facts.readsZone,
  };
  const warnings = new Map(
    steps.flatMap((step) => step.warnings).map((each) => [each.message, each]),
  );
  return { ...plan, steps, facts, warnings: [...warnings.values()] };
}

function planOf(
  sql: string,
  verb: PlanFacts['verb'],
  { query, columns, count, stage, drop }: PortedStatement,
  port: Port,
  widthCheck?: WidthCheck,
): PortedPlan {
  const { task } = port;
  const { names } = task;
  const {
    settings,
    mistakes,
    keys,
    differences,
    guessedAt,
    hasUnknownNames,
    locksRows,
    readsZone,
  } = port.found;
  const starred = [...port.found.starred];
  const checked =
    verb === 'select' && columns && starred.length > 0
      ? withWidthCheck(query, widthCheck?.(starred))
      : undefined;
  const before = (settings.size > 0 && task.engine.prefix?.(settings)) || '';
  const script: Script = { statements: [preparePorted(checked ?? query)], before, after: '' };
  const recurses = settings.has('deepRecursion');
  const hasWidthCheck = !!checked;
  return {
    port,
    prepared: { script, names, mistakes, isPorted: true, recurses },
    keys: { ...keys, ...task.keys },
    facts: {
      verb,
      columns,
      count,
      stage,
      drop,
      starred,
      hasWidthCheck,
      hasUnknownNames,
      locksRows,
      readsZone,
      isSupplied: port.found.isSupplied,
    },
    warnings: [
      ...(guessedAt === undefined ? [] : [guessWarning(sql, guessedAt)]),
      ...[...differences].map((message) => ({ code: 'SCHEMA_DIFFERS' as const, message })),
    ],
  };
}

/** Whether the values of a call are as the plan assumed. */
export function holdsFor({ port, steps = [] }: PortedPlan, inputs: readonly Scalar[]): boolean {
  for (const [constant, assumed] of port.found.assumed) {
    if (unlessRefused(() => constant.of(inputs)) !== assumed) return false;
  }
  return steps.every((step) => holdsFor(step, inputs));
}

/**
 * Lowers a plan's ROWNUM, and then applies the index rewrites and hints, which need the final
 * shape.
 */
export function lowerPorted(
  { port, prepared, keys }: Pick<PortedPlan, 'port' | 'prepared' | 'keys'>,
  values: readonly unknown[],
  target: Omit<Target, 'keys'>,
): { script: Script; warnings: RownumWarning[] } {
  const { script, warnings } = lower(prepared, values as unknown as BindValues, {
    ...target,
    keys,
  });
  const hint = port.engine.hint?.(port.found.settings);
  const gathers = prepared.recurses && target.dialect.views.uncorrelated;
  const statements = script.statements
    .map((each) => (gathers ? gatherCtes(each, target.dialect) : each))
    .map((each) => sortByIndexes(each, port))
    .map((each) => (hint ? withHint(each, hint) : each));
  return { script: { ...script, statements }, warnings };
}

function withWidthCheck(query: Query, constant: string | undefined): Query | undefined {
  if (!constant || query.kind !== 'select' || query.distinct) return undefined;
  return { ...query, items: [...query.items, { expr: text(constant), alias: plainName('c0') }] };
}

function guessWarning(sql: string, at: number): RownumWarning {
  const cause =
    'The result depends on whether a value here is a number, text or a date, and that was guessed from its use. Pass the schema, or say it with TO_NUMBER, TO_DATE or CAST.';
  return {
    code: 'GUESSED_TYPE',
    message: new Refusal('UNSUPPORTED_SHAPE', cause, at).locate(sql).message,
  };
}

/** The SQL for some values, with the slot of each of its binds. */
export interface Lowered {
  readonly sql: string;
  readonly slots: readonly number[];
  readonly warnings: readonly RownumWarning[];
  readonly row?: RowTemplate;
}

/** `slots` are the binds that lowering has read, and `results` caches the SQL by their values. */
interface LoweringCache {
  readonly slots: Set<number>;
  readonly results: Map<string, Lowered>;
}

const MAX_CACHED = 100;
const loweringCaches = new WeakMap<PortedPlan, LoweringCache>();

/**
 * Lowers and prints a plan, with a cache. Most statements have one SQL for all values, and a page
 * has one for each set of bounds.
 */
export function lowerPlan(
  plan: PortedPlan,
  values: readonly unknown[],
  target: Omit<Target, 'keys'>,
): Lowered {
  const { slots, results } = loweringCaches.getOrInsertComputed(plan, () => ({
    slots: new Set(),
    results: new Map(),
  }));
  const keyOf = (): string =>
    slots.size > 0 ? JSON.stringify([...slots].map((slot) => values[slot])) : '';
  const known = results.get(keyOf());
  if (known) return known;

  const { size } = slots;
  const watched = new Proxy(values, {
    get: (_, slot) => (slots.add(Number(slot)), values[Number(slot)]),
  });
  const { script, warnings } = lowerPorted(plan, watched, target);
  const ownSlots = values.map((_, slot) => slot) as unknown as BindValues;
  const { sql, bindings } = printScript(script, target.dialect, target.style, ownSlots);
  const lowered = {
    sql,
    slots: bindings as number[],
    warnings: [...plan.warnings, ...warnings],
    row: plan.facts.isSupplied ? undefined : rowTemplateOf(script, bindings, plan.port),
  };
  if (slots.size > size || results.size >= MAX_CACHED) results.clear();
  results.set(keyOf(), lowered);
  return lowered;
}
