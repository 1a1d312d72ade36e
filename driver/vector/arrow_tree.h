// Who owns an ArrowSchema or an ArrowArray with its children.
#pragma once

#include <atomic>
#include <memory>
#include <span>
#include <vector>

namespace metcodes::driver {

/// A consumer may move a child out and release it after its parent, so each node holds a share of everything.
template <typename Node>
struct Tree {
  virtual ~Tree() = default;

  std::vector<Node> children;
  std::vector<Node*> pointers;
  std::atomic<std::size_t> shares = 0;
};

template <typename Node>
void release(Node* node) {
  for (Node* child : std::span(node->children, static_cast<std::size_t>(node->n_children)))
    if (child->release != nullptr) child->release(child);
  node->release = nullptr;
  if (auto* const owner = static_cast<Tree<Node>*>(node->private_data); --owner->shares == 0) delete owner;
}

template <typename Node>
void hand_over(std::unique_ptr<Tree<std::type_identity_t<Node>>> owner, Node& root) {
  owner->pointers.reserve(owner->children.size());
  for (Node& child : owner->children) {
    owner->pointers.push_back(&child);
    child.private_data = owner.get();
    child.release = release<Node>;
  }
  owner->shares = owner->children.size() + 1;
  root.release = release<Node>;
  root.n_children = std::ssize(owner->children);
  root.children = owner->pointers.data();
  root.private_data = owner.release();
}

}  // namespace metcodes::driver
