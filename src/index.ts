import * as api from './api.ts';
import { provideLibrary } from './pool/tasks/library.ts';

export * from './api.ts';

provideLibrary(api);
