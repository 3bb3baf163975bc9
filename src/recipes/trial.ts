// What the browser tries for a library that has no written recipe.
import type { ManualAction, ProofInput, StepInput } from './schema.js';

/** One way in which an app would first use the library. */
export interface Use {
  /** `markup` is plain HTML with the classes of its stylesheet. */
  kind: 'view' | 'service' | 'call' | 'markup';
  /** The export that is used. */
  subject: string;
  /** The docs or its name single it out, so the library does not work unless this does. */
  isMain: boolean;
  proof: ProofInput;
}

/** A part of the setup that is added only if the browser shows a need for it. */
export interface Spare {
  /** The stylesheet's path, or the provider's code. */
  label: string;
  steps: StepInput[];
}

export interface SpareStylesheet extends Spare {
  package: string;
  file: string;
  /** Its name or package.json makes it the main one of its package. */
  isLikely: boolean;
  /** The library itself ships it. */
  isOwn: boolean;
  /** The main script of its package, if that is a peer. */
  peerScript: string | undefined;
}

export interface Trial {
  /** The main ones come first. */
  uses: Use[];
  /** The modules to import where no use succeeds. */
  modules: string[];
  /** The likeliest come first. */
  spareStylesheets: SpareStylesheet[];
  spareProviders: Spare[];
  /** The steps that serve a file which the page asked for in vain, if its packages have that. */
  assetFor: (urlPath: string) => Spare | undefined;
  /** The manual actions for what the browser shows to be missing, and no spare supplies. */
  actionFor: {
    provider: (subject: string) => ManualAction | undefined;
    file: (urlPath: string) => ManualAction;
  };
}
