import { resolve } from 'node:path';
import { expect } from 'chai';
import { IS_FULL_RUN } from '../support/effort.js';
import { programOf, typeErrors } from '../support/type-check.js';

function emitDeclarations(file) {
  const program = programOf([file], {
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
  });
  const { diagnostics, outputFiles } = program.getDeclarationEmit([resolve(file)]);
  expect(diagnostics.map(({ text }) => text)).to.deep.equal([]);
  return outputFiles.values().next().value.text;
}

// Each file has cases that must compile, and under @ts-expect-error, cases that must not.
describe('types', () => {
  it('are exact for knex', () =>
    expect(typeErrors(['test/types/knex.ts', 'test/types/wrappers.ts'])).to.deep.equal([]));
  it("let a generic wrapper's declarations name only the adapter", () => {
    const declarations = emitDeclarations('test/types/wrappers.ts');
    expect(declarations)
      .to.contain('PageFor')
      .and.not.contain('rownum-core')
      .and.not.contain('packages/');
  });
  it('are exact for kysely 0.29', () =>
    expect(typeErrors(['test/types/kysely.ts'])).to.deep.equal([]));
  it('are exact for kysely 0.28', function () {
    if (!IS_FULL_RUN) this.skip();
    const paths = { kysely: ['./node_modules/kysely-0.28/dist/esm/index.d.ts'] };
    expect(typeErrors(['test/types/kysely.ts'], paths)).to.deep.equal([]);
  });
});
