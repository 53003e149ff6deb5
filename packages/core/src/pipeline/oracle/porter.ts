// The way in for Oracle's SQL: reads a text, ports it for the types of its binds, and caches both.

import { checkKeys } from '../../check-keys.js';
import type { Dialect, Placeholder } from '../../dialect.js';
import { describeValue, located, RownumError } from '../../errors.js';
import type { RownumOptions, RownumWarning, TableKeys } from '../../options.js';
import type { PortingEngine } from '../../oracle/engine.js';
import { isBuiltIn } from '../../oracle/expressions/calls.js';
import type { Fetching, Task } from '../../oracle/port.js';
import { isDdl } from '../../oracle/read/fragments.js';
import { namesIn, type Named } from '../../oracle/read/names.js';
import { oracleName } from '../../oracle/read/parts.js';
import { readOracle, type ParsedStatement } from '../../oracle/read/statement.js';
import type { Schema } from '../../oracle/schema.js';
import type { CommonTypes } from '../../oracle/values/common-types.js';
import {
  placesIn,
  readInputs,
  signatureOf,
  type Given,
  type Inputs,
} from '../../oracle/values/inputs.js';
import { PlanCache } from '../plan-cache.js';
import {
  holdsFor,
  lowerPlan,
  planPort,
  type PlanFacts,
  type PortedPlan,
  type WidthCheck,
} from './plan.js';
import type { RowTemplate } from './rows.js';
import { portUnbound, type Unbound } from './unbound.js';
import { untouched } from './untouched.js';

/** @internal What can be told of a statement before it is ported. It is the same object for each call. */
export interface Outline extends Named {
  readonly verb?: PlanFacts['verb'];
}

/** @internal A statement of Oracle's as it is to be run, with the values of one call. */
export interface Executable extends PlanFacts {
  readonly sql: string;
  readonly bindings: unknown[];
  readonly warnings: RownumWarning[];
  /** Given for an INSERT of one row that can be sent together with others. */
  readonly row?: RowTemplate;
  /** For a write that takes several statements: those, to be run in place of `sql`. */
  readonly steps?: readonly Executable[];
  /** For each column of RETURNING ... INTO, its bind's index or key. */
  readonly into?: readonly (number | string)[];
}

interface Entry {
  readonly parsed: ParsedStatement;
  outline?: Outline;
  /** By schema, and then by the types of the binds. */
  readonly plans: WeakMap<object, Map<string, PortedPlan[]>>;
}

const NO_SCHEMA = {};
const NO_NAMES: Outline = { names: [] };
const DDL: Outline = { verb: 'ddl', names: [] };
const MAX_SIGNATURES = 64;
/** The most plans for one set of types, which differ in the values that they assume. */
const MAX_VARIANTS = 8;

type PorterOptions = Pick<RownumOptions, 'keys' | 'owner'> & Pick<Task, 'parameters'>;

/** The owner is read as a name in SQL is: in upper case, unless it is in double quotes. */
function checkOwner(owner: unknown): string | undefined {
  if (owner === undefined) return undefined;
  if (typeof owner === 'string' && owner !== '') return oracleName({ text: owner });
  const message = `\`owner\` must be the name of Oracle's user, and is ${describeValue(owner)}.`;
  throw new RownumError('INVALID_ARGUMENT', message);
}

/** @internal Ports Oracle's statements for one engine, and keeps what it can for the next call. */
export class Porter {
  readonly dialect: Dialect;
  readonly owner: string | undefined;
  private readonly session: Pick<Task, 'user' | 'parameters'>;
  private readonly keys: TableKeys;
  readonly style: Placeholder;
  private readonly entries = new PlanCache<Entry>((text) => ({
    parsed: readOracle(text),
    plans: new WeakMap(),
  }));

  constructor(
    private readonly engine: { readonly dialect: Dialect; readonly porting?: PortingEngine },
    { keys, owner, parameters }: PorterOptions = {},
    placeholder?: Placeholder,
    private readonly widthCheck?: WidthCheck,
  ) {
    this.dialect = engine.dialect;
    this.keys = checkKeys(keys);
    this.session = { user: checkOwner(owner), parameters };
    this.owner = checkOwner(parameters?.currentSchema || owner);
    this.style = placeholder ?? this.dialect.placeholder;
  }

  outline(text: string): Outline {
    if (this.dialect.nativeRownum) return NO_NAMES;
    if (isDdl(text)) return DDL;
    return located(text, () => {
      const entry = this.entries.planFor(text);
      const { statement } = entry.parsed;
      return (entry.outline ??= {
        verb: statement.verb,
        ...namesIn(statement, isBuiltIn, this.owner),
      });
    });
  }

  port(
    text: string,
    given: Given,
    schema: Schema | undefined,
    fetching: Fetching = 'exact',
    batch?: CommonTypes,
  ): Executable {
    return located(text, () => {
      const { dialect, style } = this;
      if (dialect.nativeRownum) return untouched(text, given, style);
      const entry = this.entries.planFor(text);
      const { placeholders, into } = entry.parsed;
      const own = readInputs(given, placeholders, into);
      const inputs = batch?.widen(own) ?? own;
      const plan = this.planFor(text, entry, schema, inputs, fetching);
      const places = into.length > 0 ? placesIn(given, placeholders) : undefined;
      const withValues = (each: PortedPlan): Executable => {
        const values = each.port.binds.valuesFor(inputs.scalars);
        const { sql, slots, warnings, row } = lowerPlan(each, values, { dialect, style });
        return {
          sql,
          bindings: slots.map((slot) => values[slot]),
          warnings: [...warnings],
          row,
          into: places && into.map((slot) => places[slot]!),
          steps: each.steps?.map(withValues),
          ...each.facts,
        };
      };
      return withValues(plan);
    });
  }

  /** Ports a text whose binds have no values yet. */
  portUnbound(text: string, schema?: Schema): Unbound {
    const { dialect, style } = this;
    if (dialect.nativeRownum) {
      return { sql: text, sample: { sql: text, bindings: [] }, warnings: [] };
    }
    return located(text, () => {
      const { parsed } = this.entries.planFor(text);
      const plan = planPort(text, parsed, this.task(schema, undefined, 'as is'));
      return portUnbound(plan, parsed, { dialect, style });
    });
  }

  private planFor(
    text: string,
    { parsed, plans }: Entry,
    schema: Schema | undefined,
    inputs: Inputs,
    fetching: Fetching,
  ): PortedPlan {
    const known = plans.getOrInsertComputed(schema ?? NO_SCHEMA, () => new Map());
    const signature = fetching + signatureOf(inputs);
    const variants = known.get(signature) ?? [];
    const fitting = variants.find((plan) => holdsFor(plan, inputs.scalars));
    if (fitting) return fitting;
    // A plan outlives its call, so it gets a copy of the values, which is emptied once it is made.
    const scalars = [...inputs.scalars];
    const usual = this.task(schema, { ...inputs, scalars }, fetching);
    // Only a session's schema is sure to list every sequence that the statement names.
    const { sequenceFor } = usual.engine;
    const task =
      sequenceFor && schema && fetching !== 'as is'
        ? {
            ...usual,
            engine: {
              ...usual.engine,
              sequence: sequenceFor(schema, this.outline(text).sequences ?? []),
            },
          }
        : usual;
    const plan = planPort(text, parsed, task, this.widthCheck);
    scalars.length = 0;
    if (known.size >= MAX_SIGNATURES) known.clear();
    known.set(signature, [plan, ...variants].slice(0, MAX_VARIANTS));
    return plan;
  }

  task(
    schema: Schema | undefined,
    inputs?: Inputs,
    fetching: Fetching = 'as is',
  ): Omit<Task, 'names'> {
    const { dialect, porting } = this.engine;
    const { keys, owner, session } = this;
    if (porting) {
      return { ...session, dialect, engine: porting, keys, owner, schema, inputs, fetching };
    }
    const message = `Oracle's SQL is not ported to ${dialect.title}, whose functions differ from PostgreSQL's. Write the statement for it, with ROWNUM, and run it through the builder or lowerSql.`;
    throw new RownumError('UNKNOWN_DIALECT', message);
  }
}
