// Turns the id in a record into code on this thread.
import { type Definition, loadRecipe, type Recipe } from './definition.ts';
import { buildInline, canBuildInline } from './inline.ts';
import { findInModule } from './modules.ts';

const definitions = new Map<number, Definition>();
const missing = new Map<number, Recipe>();
const libraryJobs = new Map<string, (recipe: Recipe) => Definition>();

/** Registers work that every thread has because it is part of the library. */
export function registerLibraryJob(name: string, build: (recipe: Recipe) => Definition): void {
  if (libraryJobs.has(name)) throw new Error(`two jobs are named ${name}`);
  libraryJobs.set(name, build);
}

function build(recipe: Recipe): Definition | undefined {
  if (recipe.kind === 'module') return findInModule(recipe.key);
  if (recipe.kind === 'library') return libraryJobs.get(recipe.name)?.(recipe);
  return canBuildInline(recipe) ? buildInline(recipe) : undefined;
}

/** The definition with this id, or undefined if its code would first have to be imported. */
export function findDefinition(id: number): Definition | undefined {
  let definition = definitions.get(id);
  if (definition) return definition;
  const recipe = missing.get(id) ?? loadRecipe(id);
  definition = build(recipe);
  if (definition) definitions.set(id, definition);
  else missing.set(id, recipe);
  return definition;
}
