// Lets the paging helpers take an Objection query, as `query-source.ts` does for a Knex one.

import { RownumError } from 'rownum-core/internal';
import type { Builder } from './internals.js';
import {
  checkedHook,
  isSorted,
  notASelect,
  selectFromRange,
  runJob,
  type QuerySource,
} from './query-source.js';

/** The part of Objection's builder that we use. Objection is no dependency of ours. */
interface ModelQuery extends PromiseLike<unknown> {
  isFind(): boolean;
  has(test: string | ((operation: object) => boolean)): boolean;
  tableRef(): string;
  clone(): this;
  from(table: unknown): this;
  onBuildKnex(change: (built: Builder) => void): this;
  toKnexQuery(): Builder;
}

export function isModelQuery(query: unknown): query is ModelQuery {
  return 'isObjectionQueryBuilder' in Object(query);
}

/** Objection runs its own builder as ever, hooks and graphs too. Only the Knex query inside changes. */
export function objectionSource(query: ModelQuery): QuerySource {
  if (!query.isFind() || query.has('first') || query.has('range')) throw notASelect();
  const snapshot = query.clone();
  return {
    range(rangeFor) {
      if (query.has(({ constructor }) => constructor.name === 'JoinEagerOperation')) {
        const message =
          'withGraphJoined makes several rows of one model, so rows cannot be counted. Use withGraphFetched.';
        throw new RownumError('UNSUPPORTED_SHAPE', message);
      }
      const inner = query.toKnexQuery();
      checkedHook(inner);
      const range = rangeFor(isSorted(inner));
      // Under the table's own name, the range serves whatever Objection or the user adds.
      const alias = query.tableRef().split('.').at(-1)!;
      return snapshot
        .from(inner.client.raw(''))
        .onBuildKnex(
          (built) => void selectFromRange(built, inner, range, alias).select(`${alias}.*`),
        );
    },
    async run(job) {
      const models = await snapshot.clone().onBuildKnex((built) => {
        built.then = (resolve, reject) => runJob(built, job).then(resolve, reject);
      });
      if (!Array.isArray(models)) throw notASelect();
      return models;
    },
  };
}
