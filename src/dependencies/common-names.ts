/** Common names of packages that are published under another name. */
const COMMON_NAMES = new Map(
  Object.entries({
    angular: '@angular/core',
    alpine: 'alpinejs',
    chartjs: 'chart.js',
    d3js: 'd3',
    emberjs: 'ember-source',
    ember: 'ember-source',
    expressjs: 'express',
    nest: '@nestjs/core',
    nestjs: '@nestjs/core',
    nextjs: 'next',
    nuxtjs: 'nuxt',
    qwik: '@builder.io/qwik',
    reactjs: 'react',
    remix: '@remix-run/react',
    solid: 'solid-js',
    solidjs: 'solid-js',
    sveltekit: '@sveltejs/kit',
    tailwind: 'tailwindcss',
    tailwindcss: 'tailwindcss',
    threejs: 'three',
    vuejs: 'vue',
  }),
);

/** The package that a common name stands for: Next.js, next-js and nextjs are all `next`. */
export function packageForCommonName(name: string): string | undefined {
  return COMMON_NAMES.get(name.toLowerCase().replace(/[.-](js|css|kit)$/, '$1'));
}
