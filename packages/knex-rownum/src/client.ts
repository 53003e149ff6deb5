// Hooks a Knex client, so that its builders and raws get the ROWNUM methods and lower the SQL that
// they compile.

import {
  HOOK,
  mentionsRownum,
  ROWNUM_MARKER,
  rownumCondition,
  type Hook,
} from 'rownum-core/internal';
import {
  classOf,
  type Builder,
  type Class,
  type Client,
  type Compiled,
  type Compiler,
  type Raw,
  type Root,
  type Statement,
} from './internals.js';

const METHODS = ['rownum', 'whereRownum', 'orWhereRownum'] as const;
const EVERY_COLUMN: Statement = { grouping: 'columns', value: ['*'] };
const NUMBER_COLUMN = `${ROWNUM_MARKER} as ??`;

/** Knex compiles a nested raw through the same `toSQL`. Only the outermost call has a statement. */
let isCompiling = false;

export function withoutLowering<Result>(toSql: () => Result): Result {
  const wasCompiling = isCompiling;
  isCompiling = true;
  try {
    return toSql();
  } finally {
    isCompiling = wasCompiling;
  }
}

function compile(hook: Hook, toSql: () => Compiled): Compiled {
  if (isCompiling) return toSql();
  const compiled = withoutLowering(toSql);
  const lowered = mentionsRownum(compiled.sql) && hook.lower(compiled.sql, compiled.bindings);
  if (lowered) {
    compiled.sql = lowered.sql;
    compiled.bindings = lowered.bindings;
  }
  return compiled;
}

/** Lets a chain start with our methods, as it can with Knex's own. */
export function addRootMethods(root: Root): Root {
  for (const name of METHODS) {
    function method(this: Root, ...args: unknown[]): unknown {
      const builder = this.queryBuilder();
      return Reflect.apply(Reflect.get(builder, name), builder, args);
    }
    Object.assign(root, { [name]: method });
  }
  return root;
}

/**
 * Returns a function that moves an object to a subclass of its own class, whichever that is. A
 * custom client may build builders and raws its own way, and tools switch on a class's name.
 */
function subclassing<Instance extends object>(
  extend: (base: Class<Instance>) => Class<Instance>,
): (instance: Instance) => Instance {
  const prototypes = new WeakMap<Class<Instance>, object>();
  return (instance) => {
    const base = classOf(instance);
    if (!prototypes.has(base)) {
      const subclass = Object.defineProperty(extend(base), 'name', { value: base.name });
      prototypes.set(base, subclass.prototype).set(subclass, subclass.prototype);
    }
    return Object.setPrototypeOf(instance, prototypes.get(base)!);
  };
}

function extendBuilder(base: Class<Builder>, hook: Hook): Class<Builder> {
  return class extends base {
    override toSQL(method?: unknown, timeZone?: unknown): Compiled {
      return compile(hook, () => super.toSQL(method, timeZone));
    }

    rownum(alias = 'rownum'): this {
      return this.select(this.client.raw(NUMBER_COLUMN, [alias]));
    }

    whereRownum(operator: unknown, bound: unknown): this {
      const { strings, values } = rownumCondition(operator, bound);
      return this.whereRaw(strings.join('?'), values);
    }

    orWhereRownum(operator: unknown, bound: unknown): this {
      const { strings, values } = rownumCondition(operator, bound);
      return this.orWhereRaw(strings.join('?'), values);
    }
  };
}

function extendRaw(base: Class<Raw>, hook: Hook): Class<Raw> {
  return class extends base {
    override toSQL(method?: unknown, timeZone?: unknown): Compiled {
      return compile(hook, () => {
        const { sql, bindings } = this;
        if (!Array.isArray(bindings) || !hasNumberedBinds(sql)) {
          return super.toSQL(method, timeZone);
        }
        // Knex would count no placeholder for Oracle's `:1`, and reject the values.
        const unbound: Raw = Object.create(this, { bindings: { value: undefined } });
        return Object.assign(super.toSQL.call(unbound, method, timeZone), { bindings });
      });
    }
  };
}

function hasNumberedBinds(sql: string): boolean {
  return typeof sql === 'string' && !sql.includes('?') && sql.includes(':1') && mentionsRownum(sql);
}

function selectsOnlyNumbers(columns: readonly Statement[]): boolean {
  let numbers = 0;
  for (const { value } of columns) {
    // `distinct()` is a statement with no columns, and an aggregate has no list.
    if (!Array.isArray(value) || (value.length > 0 && value[0]?.sql !== NUMBER_COLUMN)) {
      return false;
    }
    numbers += value.length;
  }
  return numbers > 0;
}

/**
 * Makes the client's builders and raws lower what they compile. It takes a subclass, since a
 * transaction makes its own client from the prototype.
 */
export function hookClient(client: Client, hook: Hook): void {
  const hookBuilder = subclassing<Builder>((base) => extendBuilder(base, hook));
  const hookRaw = subclassing<Raw>((base) => extendRaw(base, hook));
  const extendClient = (base: Class<Client>): Class<Client> =>
    class extends base {
      override get [HOOK](): Hook {
        return hook;
      }

      override queryBuilder(): Builder {
        return hookBuilder(super.queryBuilder());
      }

      override raw(...args: unknown[]): Raw {
        return hookRaw(super.raw(...args));
      }

      override queryCompiler(builder: Builder, bindings?: unknown[]): Compiler {
        const compiler = super.queryCompiler(builder, bindings);
        const { columns } = compiler.grouped;
        if (columns && selectsOnlyNumbers(columns)) columns.unshift(EVERY_COLUMN);
        return compiler;
      }

      override query(connection: object, query: Compiled | string): Promise<Compiled> {
        const start = (): Promise<Compiled> => super.query(connection, query);
        if (typeof query === 'string') return hook.connections.send(query, connection, start);
        return query.isInTurn ? start() : hook.send(query.sql ?? '', connection, start);
      }

      /** A stream waits for its turn to start. Holding the turn would block the loop that reads it. */
      override async stream(connection: object, ...rest: unknown[]): Promise<unknown> {
        const start = async (): Promise<[unknown]> => [super.stream(connection, ...rest)];
        return (await hook.connections.send('select', connection, start))[0];
      }

      override processResponse(query: Compiled, runner: unknown): unknown {
        const response = super.processResponse(query, runner);
        const take = query?.[HOOK];
        // Oracle's client answers with a promise.
        return take ? Promise.resolve(response as unknown[]).then(take) : response;
      }

      override postProcessResponse(response: unknown, context: unknown): unknown {
        hook.tidy(response);
        return super.postProcessResponse(response, context);
      }

      override transaction(container: (transaction: Root) => unknown, ...rest: unknown[]): unknown {
        return super.transaction((transaction) => container(addRootMethods(transaction)), ...rest);
      }
    };
  const prototype: object = Object.getPrototypeOf(client);
  if (Object.hasOwn(prototype, HOOK)) {
    Object.setPrototypeOf(client, Object.getPrototypeOf(prototype));
  }
  subclassing(extendClient)(client);
}
