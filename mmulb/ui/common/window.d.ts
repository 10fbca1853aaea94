// State that the scripts keep on the window, to share it between components and keep it across pages.
// biome-ignore-all lint/suspicious/noExplicitAny: plain scripts build these, and have no types to name

interface Window {
  mmulbAskedForDark: boolean;
  mmulbBoardState: any;
  mmulbCameras: Record<string, object>;
  mmulbGrids: Map<string, any>;
  mmulbPlotly: any;
  mmulbTab: any;
  mmulbVisit: any;
}
