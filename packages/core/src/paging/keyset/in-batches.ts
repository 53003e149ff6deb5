// `inBatches`: reads one keyset page after another, each from the last row of the one before.

import { toCount } from '../../arguments.js';
import type { Count } from '../api.js';
import { dropHidden } from '../shared/hidden-columns.js';
import { runJob, type JobContext, type PagedQuery, type Steps } from '../shared/jobs.js';
import type { Position } from './cursor.js';
import { indexesAmong, openReader, type KeysetReader, type KeysetRows } from './reader.js';

type Batches = AsyncGenerator<unknown[], void, undefined>;

/**
 * This is no generator itself, so that a bad size is refused at the call and not at the first
 * batch.
 */
export function inBatches(source: PagedQuery, batchSize: Count): Batches {
  return batches(source, toCount('batchSize', batchSize, 1));
}

async function* batches(source: PagedQuery, size: number): Batches {
  let from: Position | undefined;
  let reader: KeysetReader | undefined;
  // The rows that the query's own LIMIT still allows. Only the first batch runs that LIMIT and its
  // OFFSET, which would otherwise move on as the loop deletes rows.
  let left: number | undefined;

  function* readBatch(context: JobContext): Steps<{ rows: unknown[] } & Partial<KeysetRows>> {
    reader = yield* openReader(context, left !== undefined, reader);
    if (reader.plan.limitsRowsInside) {
      // An inner limit cannot be taken out of the query, so the whole query runs once.
      const rows = yield reader.query;
      dropHidden(rows, context.instance.target.dialect);
      return { rows };
    }
    left ??= reader.ownLimit();
    const isLast = left !== undefined && left <= size;
    return yield* reader.read({ from }, (isLast && left) || size, isLast);
  }

  for (;;) {
    const { rows, read } = await runJob(source, readBatch);
    indexesAmong(read?.rows ?? rows, rows);
    for (let start = 0; start < rows.length; start += size) yield rows.slice(start, start + size);
    if (!read?.hasMore) return;
    from = read.positionOf!(size - 1);
    if (left !== undefined) left -= size;
  }
}
