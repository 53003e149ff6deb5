import {
  hasSchemaErrorState,
  hasWidthAsRow,
  STANDARD_SAVEPOINTS,
  type Engine,
} from '../../session/engine.js';
import { catalog } from './catalog.js';
import { ddl } from './ddl.js';
import { definitions } from './definitions.js';
import { mysql as dialect } from './dialect.js';
import { driver } from './driver.js';
import { errorNumberOf } from './errors.js';
import { porting } from './porting.js';
import { routines } from './routines.js';
import { readSettings } from './settings.js';

/** The error numbers for a row changed under snapshot isolation, a lock timeout and a deadlock. */
const MAY_END_TRANSACTION: readonly unknown[] = [1020, 1205, 1213];
/** The error numbers for a new foreign key that does not fit its parent. */
const NO_SUCH_PARENT: readonly unknown[] = [1005, 1822, 1824, 3734, 3780, 6125];

export const mysql: Engine = {
  dialect,
  porting,
  ddl,
  driver,
  session: {
    catalog,
    definitions,
    errorNumberOf,
    readSettings,
    routines,
    savepoints: STANDARD_SAVEPOINTS,
    mayEndTransaction: ({ errno }) => MAY_END_TRANSACTION.includes(errno),
    isSchemaError: (error) => hasSchemaErrorState(error) || NO_SUCH_PARENT.includes(error.errno),
    hasWidth: hasWidthAsRow,
  },
};
