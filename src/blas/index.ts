import { provideLibrary } from '../pool/tasks/library.ts';
import * as level1 from './level1/index.ts';
import * as level2 from './level2/index.ts';
import * as level3 from './level3/index.ts';

export * from './level1/index.ts';
export * from './level2/index.ts';
export * from './level3/index.ts';

provideLibrary({ ...level1, ...level2, ...level3 });
