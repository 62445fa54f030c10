// The explorer's page, as the build bundled it from client/web/page.
#ifndef PERMEA_SERVER_WEB_PAGE_H_
#define PERMEA_SERVER_WEB_PAGE_H_

#include <string_view>
#include <vector>

namespace permea::web {

struct PageFile {
  std::string_view name;
  std::string_view content;
};

// Returns no files if the build had to leave the page out.
std::vector<PageFile> PageFiles();
std::string_view WhyPageIsMissing();

}  // namespace permea::web

#endif  // PERMEA_SERVER_WEB_PAGE_H_
