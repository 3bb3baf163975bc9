// This function is serialized and run in the browser, so it cannot use anything outside its body.

/** A computed style that an element has with the setup, and not without it. */
export interface StyleDifference {
  selector: string;
  /** The element is in a shadow root, or outside the probe. */
  anywhere: boolean;
  property: string;
  without: string;
}

export interface Appearance {
  /** How many elements the probe has added to the page. */
  elements: number;
  isVisible: boolean;
  /** No rule styles most of its classes, or most of the variables that its styles read are unset. */
  isUnstyled: boolean;
}

/** A rule that sets many custom properties, as a theme does. */
export interface ThemeRule {
  selector: string;
  /** It sets most of the variables that the probe lacks. */
  isNeeded: boolean;
}

/** Looks at the elements that are added to the page after it was created. */
export interface Inspector {
  appearance: () => Appearance;
  /** Compares with the app's global CSS as it was before. */
  differenceFrom: (earlierCss: string) => StyleDifference | undefined;
  /** Clicks the first control, since a pop-up has no elements until then. */
  open: () => void;
  /** Loads a stylesheet, and leaves it if its rules style the elements further. */
  keepsStylesheet: (css: string) => boolean;
  themeRules: () => ThemeRule[];
}

export function createInspector(): Inspector {
  // None is inherited, and the first ones are the least likely to change with a later theme.
  const PROPERTIES = [
    'position',
    'float',
    'display',
    'background-color',
    'border-top-width',
    'border-top-left-radius',
    'padding-left',
    'overflow-x',
    'box-shadow',
    'animation-duration',
  ];
  const [MAX_ELEMENTS, MIN_VARIABLES, MIN_STYLED_SHARE] = [400, 5, 0.2];

  const below = (root: ParentNode): Element[] =>
    [...root.querySelectorAll('*')].flatMap((element) => [
      element,
      ...(element.shadowRoot ? below(element.shadowRoot) : []),
    ]);
  const [oldElements, oldSheets] = [new Set(below(document.body)), [...document.styleSheets]];
  const OURS = '#fam-playground, #fam-playground > *, output, style, script, link';
  const created = (): Element[] =>
    below(document.body)
      .filter((element) => !oldElements.has(element) && !element.matches(OURS))
      .slice(0, MAX_ELEMENTS);
  const classesOf = ({ classList }: Element): string[] =>
    [...classList].filter((name) => !name.startsWith('ng-'));

  const stylesOf = (elements: Element[]): string[][] =>
    elements.map((element) => {
      // A transition would still show the old value.
      for (const animation of element.getAnimations()) animation.cancel();
      const computed = getComputedStyle(element);
      return PROPERTIES.map((property) => computed.getPropertyValue(property));
    });
  const addSheet = (css: string, isFirst: boolean): HTMLStyleElement => {
    const style = Object.assign(document.createElement('style'), { textContent: css });
    document.head[isFirst ? 'prepend' : 'append'](style);
    return style;
  };
  const rulesOf = (parent: CSSStyleSheet | CSSRule | null): CSSStyleRule[] => {
    try {
      const rules = parent && 'cssRules' in parent ? [...parent.cssRules] : [];
      return rules.flatMap((rule) => (rule instanceof CSSStyleRule ? rule : rulesOf(rule)));
    } catch {
      // A sheet from another origin cannot be read.
      return [];
    }
  };
  const allSheets = (): CSSStyleSheet[] =>
    [document, ...created().flatMap(({ shadowRoot }) => shadowRoot ?? [])].flatMap((root) => [
      ...root.styleSheets,
      ...root.adoptedStyleSheets,
    ]);
  const variablesSetBy = ({ style }: { style: CSSStyleDeclaration }): string[] =>
    [...style].filter((name) => name.startsWith('--'));
  const applies = ({ selectorText }: CSSStyleRule): boolean => {
    try {
      return document.querySelector(selectorText) !== null;
    } catch {
      return false;
    }
  };

  const ourSheets = new Set<CSSStyleSheet | null>();
  /** The variables that the library's own styles read without a fallback, if most are unset. */
  const missingVariables = (): string[] => {
    const sheets = allSheets().filter(
      (sheet) => !oldSheets.includes(sheet) && !ourSheets.has(sheet),
    );
    const inline = created().flatMap((element) => (element instanceof HTMLElement ? element : []));
    const own = new Set([...sheets.flatMap(rulesOf), ...inline].flatMap(variablesSetBy));
    const isGlobal = (sheet: CSSStyleSheet): boolean => [...document.styleSheets].includes(sheet);
    const reads = sheets
      .flatMap((sheet) => rulesOf(sheet).filter((rule) => !isGlobal(sheet) || applies(rule)))
      .flatMap(({ style }) => style.cssText.split('var(').slice(1));
    const names = [...new Set(reads.map((text) => text.split(')', 1).join().trim()))].filter(
      (name) => !name.includes(',') && !own.has(name),
    );
    const computed = getComputedStyle(created()[0] ?? document.body);
    const missing = names.filter((name) => computed.getPropertyValue(name) === '');
    return missing.length >= Math.max(MIN_VARIABLES, names.length / 2) ? missing : [];
  };
  const themeRules = (): ThemeRule[] => {
    const missing = new Set(missingVariables());
    return [...(missing.size > 0 ? document.styleSheets : [])].flatMap(rulesOf).flatMap((rule) => {
      const names = variablesSetBy(rule);
      const isNeeded = names.filter((name) => missing.has(name)).length >= missing.size / 2;
      return names.length >= MIN_VARIABLES ? { selector: rule.selectorText, isNeeded } : [];
    });
  };
  const [changedByEarlier, earlierSelectors] = [new Set<string>(), new Set<string>()];

  return {
    appearance: () => {
      const elements = created();
      const selectors = allSheets()
        .flatMap(rulesOf)
        .map(({ selectorText }) => selectorText)
        .join();
      // A chart styles its elements by attributes, and needs no rule for their classes.
      const plain = elements.filter((own) => own instanceof HTMLElement && !own.style.cssText);
      const classes = [...new Set(plain.flatMap(classesOf))];
      const styled = classes.filter((name) => selectors.includes(`.${CSS.escape(name)}`));
      const lacksRules = classes.length > 1 && styled.length < classes.length * MIN_STYLED_SHARE;
      return {
        elements: elements.length,
        isVisible: elements.some((element) => {
          const { width, height } = element.getBoundingClientRect();
          return width * height > 0 && element.checkVisibility();
        }),
        isUnstyled: lacksRules || missingVariables().length > 0,
      };
    },

    differenceFrom: (earlierCss) => {
      const elements = created();
      const now = stylesOf(elements);
      const earlier = addSheet(earlierCss, true);
      const both = stylesOf(elements);
      for (const sheet of oldSheets) sheet.disabled = true;
      const without = stylesOf(elements);
      for (const sheet of oldSheets) sheet.disabled = false;
      earlier.remove();

      const host = document.querySelector('#fam-playground > :last-child');
      const everything = [host ?? [], document.body].flat().flatMap(below);
      const differences = PROPERTIES.flatMap((property, column) =>
        elements.flatMap((element, row) => {
          const [value, plain = ''] = [now[row]?.[column], without[row]?.[column]];
          if (value === plain || value !== both[row]?.[column]) return [];
          const [name] = classesOf(element);
          const selector = element.localName + (name ? `.${CSS.escape(name)}` : '');
          const anywhere = host?.querySelector(selector) !== element;
          const isFound = !anywhere || everything.find((own) => own.matches(selector)) === element;
          return isFound ? { selector, anywhere, property, without: plain } : [];
        }),
      );
      return differences.find(({ anywhere }) => !anywhere) ?? differences[0];
    },

    open: () => {
      const elements = created();
      const target = elements.find((own) => own.matches('input, button')) ?? elements[0];
      if (!(target instanceof HTMLElement) || target.closest('a, form')) return;
      target.focus();
      target.click();
    },

    keepsStylesheet: (css) => {
      const elements = created();
      const [before, lacked] = [stylesOf(elements), missingVariables().length];
      const style = addSheet(css, false);
      ourSheets.add(style.sheet);
      const after = stylesOf(elements);
      const changed = after.flatMap((values, row) =>
        values.flatMap((value, at) => (value === before[row]?.[at] ? [] : `${row} ${at}`)),
      );
      const names = elements.flatMap((own) => [
        ...classesOf(own).map((name) => `.${CSS.escape(name)}`),
        ...(own.localName.includes('-') ? [own.localName] : []),
      ]);
      const ownRules = rulesOf(style.sheet);
      // A reset changes plain elements too, so a rule has to name one of the library's.
      const isAimed = ownRules.some(({ selectorText }) =>
        names.some((name) => selectorText.includes(name)),
      );
      // A second theme repeats the selectors of the first, or overrides its values.
      const repeated = ownRules.filter(({ selectorText }) => earlierSelectors.has(selectorText));
      const isSecondTheme = repeated.length > ownRules.length / 3;
      const added = changed.filter((key) => !changedByEarlier.has(key));
      const missing = new Set(missingVariables());
      const supplied = new Set(ownRules.flatMap(variablesSetBy).filter((own) => missing.has(own)));
      const isFirstTheme = lacked > 0 && ourSheets.size === 1;
      const isKept =
        (isAimed && !isSecondTheme && added.length > Math.max(1, changed.length / 2)) ||
        (isFirstTheme && supplied.size >= missing.size / 2);
      if (isKept) {
        for (const key of changed) changedByEarlier.add(key);
        for (const { selectorText } of ownRules) earlierSelectors.add(selectorText);
      } else {
        ourSheets.delete(style.sheet);
        style.remove();
      }
      return isKept;
    },

    themeRules,
  };
}
