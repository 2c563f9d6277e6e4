// The baseline of a cold start: a module that does nothing.
export {};
