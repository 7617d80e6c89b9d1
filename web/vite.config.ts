import { defineConfig } from "vite";

// Each page is one script that goes inside its HTML. The notices of the libraries in it go beside it.
export default defineConfig(({ mode }) => ({
  build: {
    emptyOutDir: false,
    license: { fileName: `${mode}.licenses.md` },
    lib: { entry: `src/${mode}/main.ts`, formats: ["iife"], name: mode, fileName: () => `${mode}.js` },
  },
}));
