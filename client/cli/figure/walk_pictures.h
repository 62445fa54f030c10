// Walks as rows of panels on one scale, with a legend.
#ifndef PERMEA_CLIENT_CLI_FIGURE_WALK_PICTURES_H_
#define PERMEA_CLIENT_CLI_FIGURE_WALK_PICTURES_H_

#include <string>
#include <vector>

#include "client/cli/figure/drawing.h"
#include "client/cli/figure/walk_scene.h"

namespace permea::cli {

// Requires at least one walk.
Drawing Draw(const std::string& title, const WalkSetting& setting,
             const std::vector<PicturedWalk>& walks);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_WALK_PICTURES_H_
