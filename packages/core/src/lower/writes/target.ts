// Spells the target of an UPDATE or a DELETE, since engines differ on where its alias may stand.

import { mapReferences, type Reference } from '../../analyze/references.js';
import { findSource, nameOf, sourcesOf } from '../../analyze/sources.js';
import { text } from '../../tree/build.js';
import type { Expr, Name, Query, Source, Write } from '../../tree/nodes.js';
import { mapChildren, mapExprs, mapFrom, mapSubqueries } from '../../tree/walk.js';
import type { Lowering } from '../context.js';

/** Rewrites a write whose target has an alias into a form that the engine accepts. */
export function portTarget(write: Write, lowering: Lowering): Write {
  const [target, second] = write.from as [Source, Source?];
  const { style } = lowering.dialect.writes;
  if (!target.alias || style === 'subquery') return write;
  const namesTargets =
    write.verb === 'delete' &&
    write.head.some((part) => part.kind === 'text' && isTarget(part.text, target));
  if (second || namesTargets) return write;
  if (style === 'top') return withTargetNamedFirst(write, write.from);
  // Before 11.6, MariaDB's single-table DELETE has no alias, and only that form has a LIMIT.
  return write.verb === 'delete' ? withoutAlias(write, target, lowering) : write;
}

function isTarget(written: string, target: Source): boolean {
  return written.toLowerCase() === nameOf(target)?.text.toLowerCase();
}

/** Writes the form that names its target first and its sources after: `DELETE e FROM emp e ...`. */
export function withTargetNamedFirst(write: Write, [target, ...others]: readonly Source[]): Write {
  const name = nameOf(target!)!;
  if (write.verb === 'update') {
    return {
      ...write,
      from: [
        { joiner: '', relation: { kind: 'table', path: [name] } },
        { ...target!, joiner: 'from' },
        ...others,
      ],
    };
  }
  const head = [...write.head, text(name.text), ...(write.output ? [write.output] : [])];
  return { ...write, head, from: [target!, ...others], output: undefined };
}

function renaming(from: Name, to: Name): (reference: Reference) => Expr {
  return (reference) =>
    reference.path.at(-1)?.key === from.key ? { ...reference, path: [to] } : reference;
}

function withoutAlias(write: Write, target: Source, { names }: Lowering): Write {
  const bare = { ...target, alias: undefined };
  const name = nameOf(bare)!;
  // A subquery's own source of that name would capture the renamed references.
  const avoidCapture = (original: Query): Query => {
    const query = mapChildren(original, avoidCapture);
    const clashing = findSource(sourcesOf(query), [name]);
    if (!clashing) return query;
    const alias = names.fresh('self');
    const renamed = mapFrom(query, (source) =>
      source === clashing ? { ...source, alias } : source,
    );
    return mapExprs(renamed, (expr) => mapReferences(expr, renaming(name, alias)));
  };
  const cleared = mapExprs(write, (expr) => mapSubqueries(expr, avoidCapture));
  return {
    ...mapExprs(cleared, (expr) => mapReferences(expr, renaming(target.alias!, name))),
    from: [bare],
  };
}
